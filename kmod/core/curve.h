/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Histograms of stack distances, one for each of the recent epochs. The
 * misses at a size are the references whose distance is greater.
 */
#ifndef PATHMM_CORE_CURVE_H
#define PATHMM_CORE_CURVE_H

#include "stack.h"

/* 64 bins for each doubling, up to 2^30 pages: no bin is wider than 1.6%. */
#define PMM_CURVE_BINS 1600
#define PMM_BINS_PER_FLOOR_BIN 4
#define PMM_MAX_EPOCHS 32

enum pmm_kind {
	PMM_ANON,
	PMM_FILE,
	PMM_KINDS
};

/**
 * struct pmm_totals - what is counted beside the distances
 * @wall_ns: time covered
 * @cpu_ns: the workload's CPU time
 * @user_ns: the part of it in user mode
 * @references: sampled reuses, unscaled
 * @first_touches: references without a distance, scaled
 * @dropped: references that the observer lost, scaled
 */
struct pmm_totals {
	u64 wall_ns;
	u64 cpu_ns;
	u64 user_ns;
	u64 references;
	u64 first_touches;
	u64 dropped;
};

/**
 * struct pmm_curve - the counts of one stretch of time
 * @totals: see there
 * @reuses: scaled references by kind and pmm_curve_bin()
 * @blurred: scaled references by the size below which the observer could
 *	not tell their order
 * @used_bins: no bin from here on has been written
 */
struct pmm_curve {
	struct pmm_totals totals;
	u64 reuses[PMM_CURVE_BINS][PMM_KINDS];
	u64 blurred[PMM_CURVE_BINS / PMM_BINS_PER_FLOOR_BIN];
	u32 used_bins;
};

/* Bin b holds the references that miss with pmm_curve_size(b) frames. */
static inline u32 pmm_curve_bin(u64 distance)
{
	u64 others = distance - 1;
	u32 scale = pmm_log2(others | 64) - 6;

	return pmm_min(scale * 64ULL + (others >> scale), PMM_CURVE_BINS - 1);
}

static inline u64 pmm_curve_size(u32 bin)
{
	return bin < 64 ? bin : (64ULL + bin % 64) << (bin / 64 - 1);
}

static inline void pmm_curve_count(struct pmm_curve *curve,
				   struct pmm_reuse reuse, enum pmm_kind kind)
{
	u32 bin;

	if (!reuse.distance) {
		curve->totals.first_touches += 1ULL << reuse.shift;
		return;
	}
	bin = pmm_curve_bin(reuse.distance);
	curve->reuses[bin][kind] += 1ULL << reuse.shift;
	curve->totals.references++;
	if (bin >= curve->used_bins)
		curve->used_bins = bin + 1;
}

/* The order of @references was uncertain within the top @pages. */
void pmm_curve_blur(struct pmm_curve *curve, u64 pages, u64 references);

/* The size, in pages, from which nine references in ten were in order. */
u64 pmm_curve_floor(const struct pmm_curve *curve);

void pmm_curve_clear(struct pmm_curve *curve);
void pmm_curve_add(struct pmm_curve *sum, const struct pmm_curve *curve);

/* Turns each bin of @curve->reuses into the misses at that bin's size. */
void pmm_curve_accumulate(struct pmm_curve *curve);

/**
 * struct pmm_history - a window of epochs that slides
 * @epochs: @nr_epochs zeroed curves
 * @nr_epochs: the open epoch included
 * @open: the one being counted
 * @expired: the sum of those that have left the window
 */
struct pmm_history {
	struct pmm_curve *epochs;
	u32 nr_epochs;
	u32 open;
	struct pmm_curve expired;
};

static inline struct pmm_curve *pmm_history_open(struct pmm_history *history)
{
	return &history->epochs[history->open];
}

static inline u32 pmm_history_oldest(const struct pmm_history *history)
{
	return (history->open + 1) % history->nr_epochs;
}

/* Opens a new epoch in place of the oldest. */
void pmm_history_advance(struct pmm_history *history);

/* Adds the window to @sum. */
void pmm_history_sum(const struct pmm_history *history, struct pmm_curve *sum);

#endif
