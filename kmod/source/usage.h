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
 * @backed: anonymous and shmem pages on reclaim's lists, and all that is in swap
 * @cache: the other pages on those lists
 * @locked: pages that are locked in memory
 * @resident: all that is charged and in memory
 * @swapped: all that is in swap
 * @watermark: the most that was ever resident
 * @uncovered: in memory but on no list that reclaim scans
 * @unswappable: anonymous and shmem pages, if they have no swap to go to
 * @frames: what those lists could hold before some limit is reached
 * @at_limit: they hold about that
 * @tight: that, or the machine is short of memory
 */
struct pmm_memory_use {
	u64 backed;
	u64 cache;
	u64 locked;
	u64 resident;
	u64 swapped;
	u64 watermark;
	u64 uncovered;
	u64 unswappable;
	u64 frames;
	bool at_limit;
	bool tight;
};

struct pmm_cpu_time pmm_usage_cpu(struct cgroup *cgroup);
struct pmm_memory_use pmm_usage_memory(struct cgroup *cgroup);

/**
 * struct pmm_reading - what could not be evicted without swap, in pages
 * @anon: &pmm_memory_use.backed and locked together
 * @uncached: all that is charged, less the cache
 * @lists: the subtree's memory cgroups, removed ones too, times the nodes
 */
struct pmm_reading {
	s64 anon;
	s64 uncached;
	u32 lists;
};

/* Under RCU, in any context. If its @lists passes @max_lists, it is incomplete. */
struct pmm_reading pmm_usage_read(struct cgroup *cgroup, u32 max_lists);

/* The pages in memory and in swap. Under RCU, in any context. */
s64 pmm_usage_charged(struct cgroup *cgroup);

#endif
