/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Gives the kernel advice on the memory of one cgroup's processes, in batches.
 * Neither kind of advice can lose data.
 */
#ifndef PATHMM_EVICT_ADVISOR_H
#define PATHMM_EVICT_ADVISOR_H

#include "base/support.h"
#include "pathmm.h"

enum advice {
	ADVICE_PAGE_OUT,
	ADVICE_READ_IN,
};

struct advisor;

/* @cgroup must outlast it. */
struct advisor *advisor_create(const struct pathmm_cgroup *cgroup,
			       enum advice advice);
void advisor_destroy(struct advisor *advisor);

/* Queues a range. It is ignored unless the process is in the cgroup. */
void advisor_add(struct advisor *advisor, u32 pid, u64 address, u64 bytes);
void advisor_flush(struct advisor *advisor);

/* Most of what it was lately to page out is mapped by several processes. */
bool advisor_is_thwarted(const struct advisor *advisor);

/* Lets go of the processes, so that they are checked again. */
void advisor_expire(struct advisor *advisor);

/* Whether this process has the privilege to give advice. */
bool advisor_check(struct problem *problem);

#endif
