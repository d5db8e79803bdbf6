/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel's own accounting says of a cgroup's subtree. */
#ifndef PATHMM_USAGE_H
#define PATHMM_USAGE_H

#include <linux/types.h>

struct cgroup;

struct pmm_cpu_time {
	u64 all_ns;
	u64 user_ns;
};

/**
 * struct pmm_memory_use - in pages
 * @charged: in memory or in swap
 * @uncovered: in memory but on no list that reclaim scans
 * @unswappable: anonymous and shmem pages, if they have no swap to go to
 * @frames: what those lists could hold before some limit is reached
 * @tight: they hold about that, or the machine is short of memory
 */
struct pmm_memory_use {
	u64 charged;
	u64 uncovered;
	u64 unswappable;
	u64 frames;
	bool tight;
};

struct pmm_cpu_time pmm_usage_cpu(struct cgroup *cgroup);
struct pmm_memory_use pmm_usage_memory(struct cgroup *cgroup);

#endif
