// SPDX-License-Identifier: GPL-2.0
#include "history.h"

#define DAY_NS (24 * 3600000ULL * PMM_MS)
/* The precedents are raised whenever the total has grown by this part. */
#define NOTE_PART 32

u64 pmm_precedent_at(const struct pmm_precedent *precedent, u32 pool, u64 size)
{
	u32 bin = pmm_bin_of(size >> precedent->shift);

	return bin < PMM_CURVE_BINS ? precedent->rates[bin][pool] : 0;
}

static void coarsen(struct pmm_precedent *precedent, u32 shift)
{
	if (shift == precedent->shift)
		return;
	for (u32 bin = 0; bin < PMM_CURVE_BINS; bin++)
		for (u32 pool = 0; pool < PMM_POOLS; pool++)
			precedent->rates[bin][pool] =
				pmm_precedent_at(precedent, pool,
						 pmm_bin_start(bin) << shift);
	precedent->shift = shift;
}

/* @curve is no finer than those before it. */
static void note(struct pmm_precedent *precedent, const struct pmm_curve *curve)
{
	u64 cpu_ns = curve->totals[PMM_CPU_NS];

	coarsen(precedent, curve->shift);
	for (u32 pool = 0; cpu_ns && pool < PMM_POOLS; pool++) {
		u64 misses = 0, exposed_ns = 0;

		for (u32 bin = curve->used_bins; bin--;) {
			u64 *rate = &precedent->rates[bin][pool];

			misses += curve->bins[bin][PMM_UPPER + pool];
			exposed_ns += curve->bins[bin][PMM_EXPOSED + pool];
			if (misses)
				*rate = pmm_max(*rate,
						pmm_periodic(misses,
							     PMM_RATE_NS, curve,
							     exposed_ns));
		}
	}
}

static void note_total(struct pmm_history *history)
{
	struct pmm_precedent *precedents = history->precedents;
	u64 cpu_ns = history->total.totals[PMM_CPU_NS];

	if (cpu_ns - history->noted_ns <= cpu_ns / NOTE_PART)
		return;
	history->noted_ns = cpu_ns;
	if (cpu_ns / 2 >= history->doubled_ns) {
		history->doubled_ns = cpu_ns;
		precedents[1] = precedents[0];
		memset(precedents, 0, sizeof(*precedents));
	}
	note(precedents, &history->total);
}

static void turn_period(struct pmm_period *period,
			const struct pmm_curve *total, u64 length_ns)
{
	u64 began_ns = period->starts[!period->last].totals[PMM_WALL_NS];

	if (total->totals[PMM_WALL_NS] - began_ns < length_ns)
		return;
	period->starts[period->last] = *total;
	period->last = !period->last;
}

void pmm_history_add(struct pmm_history *history, const struct pmm_curve *curve)
{
	struct pmm_curve *open = &history->epochs[history->open];
	/* A long round fills several epochs, so that the window keeps its length. */
	u64 filled = pmm_min(open->totals[PMM_WALL_NS] / history->epoch_ns,
			     history->nr_epochs);

	while (filled--) {
		history->open = (history->open + 1) % history->nr_epochs;
		open = &history->epochs[history->open];
		pmm_curve_clear(open);
	}
	pmm_curve_add(open, curve);
	pmm_curve_add(&history->total, curve);
	note_total(history);
	turn_period(&history->periods[PMM_DAY], &history->total, DAY_NS);
	turn_period(&history->periods[PMM_WEEK], &history->total, 7 * DAY_NS);
}

u64 pmm_history_window_ns(const struct pmm_history *history)
{
	u64 wall_ns = 0;

	for (u32 i = 0; i < history->nr_epochs; i++)
		wall_ns += history->epochs[i].totals[PMM_WALL_NS];
	return wall_ns;
}

static void read_period(const struct pmm_history *history,
			const struct pmm_period *period, struct pmm_curve *sum,
			struct pmm_precedent *precedent)
{
	const struct pmm_curve *last = &period->starts[period->last];

	pmm_curve_add(sum, &period->starts[!period->last]);
	pmm_curve_subtract(sum, last);
	note(precedent, sum);

	pmm_curve_clear(sum);
	pmm_curve_add(sum, &history->total);
	pmm_curve_subtract(sum, last);
}

void pmm_history_read(const struct pmm_history *history, enum pmm_span span,
		      struct pmm_curve *sum, struct pmm_precedent precedents[2])
{
	if (span == PMM_WINDOW) {
		for (u32 i = 0; i < history->nr_epochs; i++)
			pmm_curve_add(sum, &history->epochs[i]);
	} else if (span == PMM_TOTAL ||
		   !history->periods[span]
			    .starts[!history->periods[span].last]
			    .totals[PMM_WALL_NS]) {
		pmm_curve_add(sum, &history->total);
		memcpy(precedents, history->precedents,
		       sizeof(history->precedents));
	} else {
		read_period(history, &history->periods[span], sum, precedents);
	}
}
