/* SPDX-License-Identifier: GPL-2.0 */
/* From a curve to the limits that are safe to set. It reads no file or clock. */
#ifndef PATHMM_CLI_SIZING_H
#define PATHMM_CLI_SIZING_H

#include "residency.h"

/* No misses at all, then 1%, 5% and 10%. */
#define SIZING_LEVELS 4

/* The time that one miss takes; 0 if it is not known. */
struct miss_cost {
	double anon_ns;
	double file_ns;
	bool measured;
};

/**
 * struct sizing_level - one recommendation for memory.high
 * @slowdown: 0.05 is 5%
 * @bytes: the limit
 * @estimate_bytes: what it would be if the curve were the whole truth
 * @at_floor: less may do, but the curve cannot tell
 */
struct sizing_level {
	double slowdown;
	uint64_t bytes;
	uint64_t estimate_bytes;
	bool at_floor;
};

/**
 * struct sizing - a question and its answer
 * @cost: of a miss
 * @residency: of the cgroup
 * @since_attach: the cgroup's whole curve, if it may have run before the attach
 * @levels: the answer
 * @count: of those; only the first is known without a cost
 */
struct sizing {
	struct miss_cost cost;
	struct residency residency;
	const struct pathmm_curve *since_attach;
	struct sizing_level levels[SIZING_LEVELS];
	int count;
};

/* Fills the levels. */
void sizing_compute(struct sizing *sizing, const struct pathmm_curve *curve);

/* A memory.max that the same work survives, swap or none; 0 if not known. */
uint64_t sizing_hard_limit(const struct residency *residency);

#endif
