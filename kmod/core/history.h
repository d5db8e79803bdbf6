/* SPDX-License-Identifier: GPL-2.0 */
/* The counts of the recent window, of a day, of a week and since attach. */
#ifndef PATHMM_CORE_HISTORY_H
#define PATHMM_CORE_HISTORY_H

#include "curve.h"

enum pmm_span {
	PMM_DAY,
	PMM_WEEK,
	PMM_WINDOW,
	PMM_TOTAL
};

#define PMM_PERIODS PMM_WINDOW

/* Rates are misses in so much CPU time. */
#define PMM_RATE_NS (1ULL << 40)

/**
 * struct pmm_precedent - the highest miss rates of some earlier curves
 * @rates: at the size where each bin starts
 * @shift: as in struct pmm_curve
 *
 * A span that ends just before a periodic job understates the job's rate. But
 * some span of at least half its length ended just after one.
 */
struct pmm_precedent {
	u64 rates[PMM_CURVE_BINS][PMM_POOLS];
	u32 shift;
};

/*
 * The misses in @per_ns of CPU time, if @misses were those of a periodic job in
 * @curve. Its first run exposed the size, and the second came half way or later.
 */
static inline u64 pmm_periodic(u64 misses, u64 per_ns,
			       const struct pmm_curve *curve, u64 exposed_ns)
{
	return pmm_scale(misses, per_ns,
			 pmm_max(exposed_ns,
				 curve->totals[PMM_CPU_NS] / 2 + 1));
}

u64 pmm_precedent_at(const struct pmm_precedent *precedent, u32 pool, u64 size);

/**
 * struct pmm_period - a span that covers from one to two days, or weeks
 * @starts: the total at the start of the last whole period, and of this one
 * @last: which of them is the former
 */
struct pmm_period {
	struct pmm_curve starts[2];
	u32 last;
};

/**
 * struct pmm_history - all zero is an empty one, but for the first three
 * @epochs: @nr_epochs empty curves
 * @nr_epochs: the open epoch included
 * @epoch_ns: an epoch closes once it is so long
 * @open: the epoch being counted
 * @total: since attach
 * @periods: by enum pmm_span
 * @precedents: of @total, since its CPU time last doubled and the time before
 * @doubled_ns: that CPU time then
 * @noted_ns: the same when the precedents were last raised
 */
struct pmm_history {
	struct pmm_curve *epochs;
	u32 nr_epochs;
	u64 epoch_ns;
	u32 open;
	struct pmm_curve total;
	struct pmm_period periods[PMM_PERIODS];
	struct pmm_precedent precedents[2];
	u64 doubled_ns;
	u64 noted_ns;
};

/* @curve holds the counts since the last call. */
void pmm_history_add(struct pmm_history *history,
		     const struct pmm_curve *curve);

/* The time that the window covers. */
u64 pmm_history_window_ns(const struct pmm_history *history);

/* Fills @sum and @precedents, which must be empty. */
void pmm_history_read(const struct pmm_history *history, enum pmm_span span,
		      struct pmm_curve *sum,
		      struct pmm_precedent precedents[2]);

#endif
