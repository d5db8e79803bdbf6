/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How many huge pages to watch by their parts.
 *
 * A huge page has one accessed bit, so it counts whole, though a limit would have the
 * kernel split it and keep only the parts in use. To see the parts, its mapping must be
 * split. That costs the workload TLB misses, and only khugepaged can undo it.
 *
 * So a few huge pages are split first, and more for as long as the references to
 * their parts show that more would be cheap. The others count whole. Nothing
 * is inferred for them, so the upper bound holds however few are split.
 */
#ifndef PATHMM_CORE_HUGE_H
#define PATHMM_CORE_HUGE_H

#include "base.h"

/* In one round, which bounds the time that they take. */
#define PMM_MAX_SPLITS 1024

/**
 * struct pmm_huge_use - what a round saw of the parts of split huge pages
 * @touched: the parts that were touched in it
 * @hot: those that a scan found touched again since the scan before, on average
 * @references: the other times that a scan found a part touched
 * @wall_ns: the time that those scans covered
 */
struct pmm_huge_use {
	u64 touched;
	u64 hot;
	u64 references;
	u64 wall_ns;
};

/* The share of a CPU that the TLB misses on the parts take, by estimate. */
u64 pmm_huge_cost_ppm(const struct pmm_huge_use *use);

/* Whether the huge pages that gave @use may stay split. */
bool pmm_huge_affords(const struct pmm_huge_use *use, u64 allowance_ppm);

/* So many huge pages were @split, and gave @use. Returns how many more to split now. */
u32 pmm_huge_quota(const struct pmm_huge_use *use, u64 split,
		   u64 allowance_ppm);

#endif
