/* SPDX-License-Identifier: GPL-2.0 */
/* From a curve to the limit that keeps a workload within a slowdown. */
#ifndef PATHMM_CLI_SIZING_H
#define PATHMM_CLI_SIZING_H

#include "pathmm.h"

/* No misses at all, then 1%, 5% and 10%. */
#define SIZING_LEVELS 4

/* The time that one miss takes; 0 if it is not known. */
struct miss_cost {
	double anon_ns;
	double file_ns;
	bool measured;
};

/**
 * struct residency - the memory that a curve does not tell of
 * @can_swap: without swap, anonymous memory and shmem stay, used or not
 * @swap_backed_bytes: anonymous memory and shmem
 * @cache_bytes: the page cache, less shmem
 */
struct residency {
	bool can_swap;
	uint64_t swap_backed_bytes;
	uint64_t cache_bytes;
};

/**
 * struct sizing_level - one recommendation
 * @slowdown: 0.05 is 5%
 * @bytes: the limit
 * @at_floor: less may do, but the curve cannot tell
 */
struct sizing_level {
	double slowdown;
	uint64_t bytes;
	bool at_floor;
};

struct sizing {
	struct miss_cost cost;
	struct residency residency;
	struct sizing_level levels[SIZING_LEVELS];
	/* Only the first level is known without a cost. */
	int count;
};

/* Whether there is swap that @cgroup, if given, and its ancestors may use. */
bool sizing_can_swap(const struct pathmm_cgroup *cgroup);

/* Raises the sizes in @residency to what @cgroup holds now. */
void sizing_observe(struct residency *residency,
		    const struct pathmm_cgroup *cgroup);

/* Fills the levels from the cost and the residency. */
void sizing_compute(struct sizing *sizing, const struct pathmm_curve *curve);

#endif
