/* SPDX-License-Identifier: GPL-2.0 */
/* Frees dead memory before the kernel's reclaim takes what is needed sooner. */
#ifndef PATHMM_DAEMON_DEAD_FIRST_H
#define PATHMM_DAEMON_DEAD_FIRST_H

#include <stdatomic.h>

#include "pathmm.h"

/* Pages out about @bytes of the module's dead list, or what there is. It blocks. */
void page_out_dead(const struct pathmm_cgroup *cgroup, uint64_t bytes,
		   const atomic_bool *cancelled);

#endif
