/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel's own accounting says of a cgroup's subtree. */
#ifndef PATHMM_USAGE_H
#define PATHMM_USAGE_H

#include <linux/atomic.h>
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
 * struct pmm_peak - the most since it was last taken, in pages; under no lock
 * @anon: of &pmm_memory_use.backed and locked together
 * @uncached: of all that is charged, less the cache
 * @cache: the cache when it was last taken
 */
struct pmm_peak {
	atomic64_t anon;
	atomic64_t uncached;
	u64 cache;
};

/* So many @pages are about to be charged. Under RCU, in any context. */
void pmm_peak_charge(struct pmm_peak *peak, struct cgroup *cgroup, long pages);

/* Yields the peaks up to @now, and begins again from there. */
void pmm_peak_take(struct pmm_peak *peak, const struct pmm_memory_use *now,
		   u64 *anon, u64 *uncached);

#endif
