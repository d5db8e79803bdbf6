/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Histograms of stack distances, for one stretch of time. The misses at a size
 * are the references whose distance is greater. Sizes are in pages.
 */
#ifndef PATHMM_CORE_CURVE_H
#define PATHMM_CORE_CURVE_H

#include "stack.h"

/* 128 bins of one unit, then 128 for each doubling: none is wider than 0.8%. */
#define PMM_OCTAVE_BITS 7
#define PMM_OCTAVE_BINS (1U << PMM_OCTAVE_BITS)
#define PMM_CURVE_BINS (7 * PMM_OCTAVE_BINS)

/* Bounds lie so many standard deviations out. */
#define PMM_DEVIATIONS 2

/* The pages that compete for memory: with swap all do, and without it the cache. */
enum pmm_pool {
	PMM_ALL,
	PMM_CACHE,
	PMM_POOLS
};

/**
 * enum pmm_column - what is counted by distance
 * @PMM_ANON: references at the fast tier's best guess, to anonymous pages
 * @PMM_FILE: the same, to file and shmem pages
 * @PMM_BLURRED: the same, by the size below which their order is unknown;
 *	once a round has closed, its CPU time, by its floor
 * @PMM_LOWER: the slow tier's references, at the least that their distance can be
 * @PMM_UPPER: at the most, for each pool
 * @PMM_EXPOSED: CPU time, by the size up to which it told hits from misses; likewise
 * @PMM_COLUMNS: their number
 */
enum pmm_column {
	PMM_ANON,
	PMM_FILE,
	PMM_BLURRED,
	PMM_LOWER,
	PMM_UPPER,
	PMM_EXPOSED = PMM_UPPER + PMM_POOLS,
	PMM_COLUMNS = PMM_EXPOSED + PMM_POOLS
};

/**
 * enum pmm_total - what is counted beside the distances
 * @PMM_WALL_NS: time covered
 * @PMM_CPU_NS: the workload's CPU time
 * @PMM_USER_NS: the part of it in user mode
 * @PMM_REFERENCES: sampled reuses, unscaled
 * @PMM_FIRST_TOUCHES: references to new pages
 * @PMM_DROPPED: references that the observer lost
 * @PMM_PREFAULTED: references that may be only the kernel's, mapping ahead
 * @PMM_FAST_WEIGHT_MS: references for each that the fast tier saw, times wall time
 * @PMM_PAGED: reuses that missed in the memory that the workload had
 * @PMM_CROWDED: rounds in which some processes were not watched
 * @PMM_FOUND: first references to pages older than the attach, for each pool
 * @PMM_TOTALS: their number
 */
enum pmm_total {
	PMM_WALL_NS,
	PMM_CPU_NS,
	PMM_USER_NS,
	PMM_REFERENCES,
	PMM_FIRST_TOUCHES,
	PMM_DROPPED,
	PMM_PREFAULTED,
	PMM_FAST_WEIGHT_MS,
	PMM_PAGED,
	PMM_CROWDED,
	PMM_FOUND,
	PMM_TOTALS = PMM_FOUND + PMM_POOLS
};

/**
 * struct pmm_curve - the counts; all zero is an empty one
 * @totals: see enum pmm_total
 * @bins: bin b holds what misses with pmm_curve_size(b) pages, and no more
 * @used_bins: no bin from here on has been written
 * @shift: a unit is 2^@shift pages; it grows to hold any distance
 * @sample_shift: no sample of the slow tier stood for more than 2^this pages
 */
struct pmm_curve {
	u64 totals[PMM_TOTALS];
	u64 bins[PMM_CURVE_BINS][PMM_COLUMNS];
	u32 used_bins;
	u32 shift;
	u32 sample_shift;
};

static inline u32 pmm_bin_of(u64 units)
{
	u32 scale = pmm_log2(units | PMM_OCTAVE_BINS) - PMM_OCTAVE_BITS;

	return scale * PMM_OCTAVE_BINS + (units >> scale);
}

static inline u64 pmm_bin_start(u32 bin)
{
	u64 place = bin % PMM_OCTAVE_BINS, octave = bin / PMM_OCTAVE_BINS;

	return octave ? (PMM_OCTAVE_BINS + place) << (octave - 1) : place;
}

static inline u64 pmm_curve_size(const struct pmm_curve *curve, u32 bin)
{
	return pmm_bin_start(bin) << curve->shift;
}

/* Makes a unit at least 2^@shift pages. */
void pmm_curve_coarsen(struct pmm_curve *curve, u32 shift);

/* The bin for @distance, which is not 0. It and the next are made usable. */
u32 pmm_curve_bin(struct pmm_curve *curve, u64 distance);

static inline void pmm_curve_count(struct pmm_curve *curve, u32 column,
				   u64 distance, u64 count)
{
	u32 bin = pmm_curve_bin(curve, pmm_max(distance, 1));

	curve->bins[bin][column] += count;
}

/* The distance lies anywhere within the last 2^@shift pages, its resolution. */
static inline void pmm_curve_count_reuse(struct pmm_curve *curve, u32 column,
					 struct pmm_reuse reuse, u32 shift)
{
	u64 chance = pmm_mix(++curve->totals[PMM_REFERENCES] + reuse.distance);

	pmm_curve_count(curve, column,
			pmm_excess(reuse.distance,
				   chance & ((1ULL << shift) - 1)),
			1ULL << reuse.shift);
}

/* The size below which nine tenths of PMM_BLURRED lie. */
u64 pmm_curve_floor(const struct pmm_curve *curve);

void pmm_curve_clear(struct pmm_curve *curve);
void pmm_curve_add(struct pmm_curve *sum, const struct pmm_curve *curve);

/* @curve must be a part of @sum. */
void pmm_curve_subtract(struct pmm_curve *sum, const struct pmm_curve *curve);

#endif
