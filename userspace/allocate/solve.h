/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The solvers behind allocate(). Each finds every claim's earned size at its
 * minimum and adds at most @spare in all.
 */
#ifndef PATHMM_ALLOCATE_SOLVE_H
#define PATHMM_ALLOCATE_SOLVE_H

#include "allocate.h"
#include "base/numbers.h"

int solve_throughput(const struct alloc_request *request,
		     struct alloc_claim *claims, size_t count, uint64_t spare);
int solve_fair(struct alloc_claim *claims, size_t count, uint64_t spare);
int solve_greedy(struct alloc_claim *claims, size_t count, uint64_t spare,
		 uint64_t step);

/* Where the segment that ends at @to falls to @stall, rounded up. */
static inline uint64_t segment_size_for(const struct alloc_point *to,
					double stall)
{
	const struct alloc_point *from = to - 1;
	double share = (stall - to->stall) / (from->stall - to->stall);

	return to->size - (uint64_t)(share * (double)(to->size - from->size));
}

#endif
