/* SPDX-License-Identifier: GPL-2.0 */
/* What a cgroup holds, and has held, by the kernel's own counters. */
#ifndef PATHMM_CLI_RESIDENCY_H
#define PATHMM_CLI_RESIDENCY_H

#include "pathmm.h"

/**
 * struct residency - the memory that a curve does not tell of
 * @can_swap: without swap, anonymous memory and shmem stay, used or not
 * @swap_backed_bytes: anonymous memory and shmem, the most at any look
 * @cache_bytes: the page cache, less shmem; likewise
 * @last_cache_bytes: that at the last look
 * @held_bytes: both and what is in swap, at the last look
 * @peak_bytes: the cgroup's greatest use, less the cache that was there next
 * @peak_bound_bytes: the same, less only the cache that was there before too
 *
 * The kernel remembers a peak however brief, but not how much of it was cache.
 * All zero is right for a cgroup that has not been looked at.
 */
struct residency {
	bool can_swap;
	uint64_t swap_backed_bytes;
	uint64_t cache_bytes;
	uint64_t last_cache_bytes;
	uint64_t held_bytes;
	uint64_t peak_bytes;
	uint64_t peak_bound_bytes;
};

/* At 0, reclaim for a cgroup's limit never swaps. $PATHMM_PROC replaces /proc. */
bool residency_is_swappy(void);

/* Whether there is swap that @cgroup, if given, and its ancestors may use. */
bool residency_has_swap(const struct pathmm_cgroup *cgroup);

/* Takes another look at @cgroup. */
void residency_observe(struct residency *residency,
		       const struct pathmm_cgroup *cgroup);

#endif
