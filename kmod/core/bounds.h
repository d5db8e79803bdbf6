/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the counts of both tiers as one curve, with a bound on either side. */
#ifndef PATHMM_CORE_BOUNDS_H
#define PATHMM_CORE_BOUNDS_H

#include "cohort.h"
#include "history.h"

/* All that a span's rows rest on. */
struct pmm_evidence {
	struct pmm_curve curve;
	struct pmm_precedent precedents[2];
	struct pmm_standing standing;
};

/**
 * struct pmm_row - the misses at one size
 * @size: in pages
 * @misses: the best estimate
 * @anon: the part of it on anonymous pages
 * @error: one standard deviation of it
 * @lower: there were at least so many
 * @upper: at the long-run rate there are at most so many, if a pool has @size
 */
struct pmm_row {
	u64 size;
	u64 misses;
	u64 anon;
	u64 error;
	u64 lower;
	u64 upper[PMM_POOLS];
};

#define PMM_MAX_ROWS PMM_CURVE_BINS

/* Fills @rows and returns their number. It uses @evidence->curve up. */
u32 pmm_bounds(struct pmm_evidence *evidence, struct pmm_row *rows);

#endif
