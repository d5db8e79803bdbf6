/* SPDX-License-Identifier: GPL-2.0 */
/* /sys/kernel/debug/pathmm */
#ifndef PATHMM_DEBUGFS_H
#define PATHMM_DEBUGFS_H

#include "../track/tracker.h"

void pmm_debugfs_init(void);
void pmm_debugfs_exit(void);

/* Under the control lock, but not pmm_lock. */
int pmm_debugfs_add(struct pmm_tracker *tracker);
void pmm_debugfs_remove(struct pmm_tracker *tracker);

#endif
