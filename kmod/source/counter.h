/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A performance counter on each CPU. An overflow in a tracked task says that
 * its cgroup is at work, and brings the next scan forward.
 */
#ifndef PATHMM_COUNTER_H
#define PATHMM_COUNTER_H

#include <linux/types.h>

int pmm_counter_init(void);
void pmm_counter_exit(void);

/* From the sampler only. May sleep. */
void pmm_counter_run(bool on);

const char *pmm_counter_name(void);

#endif
