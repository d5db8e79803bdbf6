// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "base/numbers.h"
#include "ladder.h"
#include "lib/work.h"
#include "reading.h"

#define MAX_MISS_NS 1e12

static bool is_live(const struct pathmm_curve *curve)
{
	return curve && curve->bounded && !curve->paused;
}

/* A ladder has rates for each second of work. */
static struct pathmm_curve at_work(const struct pathmm_curve *curve,
				   double miss_ns)
{
	struct pathmm_curve copy = *curve;

	copy.cpu_ns = (uint64_t)libpathmm_work_ns(curve, fmax(miss_ns, 0));
	return copy;
}

/* Two standard deviations of @bytes, as @window's samples count them. */
static uint64_t doubt_of(const struct pathmm_curve *window, uint64_t bytes)
{
	return (uint64_t)fmin(2 * sqrt((double)bytes *
				       (double)window->resolution_bytes),
			      (double)bytes);
}

/*
 * How deep a reuse can have been, if the lower bound puts it just before @row.
 * That bound leaves out the pages that overtook it. They came from no less deep,
 * or were new, and the window touched them. It has also taken its doubt off.
 */
static uint64_t depth_before(const struct pathmm_curve *window, size_t row)
{
	double passed = (window->points[row - 1].misses +
			 (double)window->first_touches) *
			(double)(window->page_bytes ?: LADDER_UNIT_BYTES);
	uint64_t depth =
		add_capped(window->points[row].size,
			   (uint64_t)fmin(passed,
					  (double)window->active_bytes));

	return add_capped(depth, 2 * doubt_of(window, depth));
}

/*
 * A window is too short for its upper bound to rule out any page, even one that
 * has never been used, and the worst of many is the unluckiest. So the bound
 * counts only as deep as the reuses that the lower bound proves can have been.
 */
static void take_window(const struct pathmm_curve *window,
			const struct pathmm_holdings *holdings,
			struct history_ladder *ladders)
{
	uint32_t *all = ladders[HISTORY_BURST].units;
	uint32_t *cache = ladders[HISTORY_CACHE_BURST].units;
	uint64_t stack =
		ladder_units(add_capped(window->stack_bytes,
					doubt_of(window, window->stack_bytes)));
	uint64_t freed = ladder_units(
		excess(window->peak_anon_bytes, holdings->backed_bytes));
	struct history_ladder lower;
	uint64_t deepest = 0;
	size_t row = 1;

	ladder_of(window, HISTORY_LOWER, &lower);
	ladder_of(window, HISTORY_UPPER, &ladders[HISTORY_BURST]);
	ladder_of(window, HISTORY_CACHE_UPPER, &ladders[HISTORY_CACHE_BURST]);
	for (int rung = HISTORY_RUNGS; rung--;) {
		uint64_t least = lower.units[rung], reach;

		while (row < window->count &&
		       ladder_units(window->points[row].size) <= least)
			deepest = max_u64(deepest, depth_before(window, row++));
		reach = clamp_u64(ladder_units(deepest), least, stack);
		all[rung] = min_u64(all[rung], reach + freed);
		cache[rung] = min_u64(cache[rung], reach);
	}
}

static void take_curve(const struct pathmm_curve *curve,
		       struct history_period *period)
{
	period->span_ns = curve->window_ns;
	period->stack_bytes = curve->stack_bytes;
	period->unfound_bytes = curve->unfound_bytes;
	for (int column = 0; column < HISTORY_BURST; column++)
		ladder_of(curve, column, &period->ladders[column]);
}

/* The sizer's sums are kept, since their terms peak at different times. */
static void take_peaks(const struct pathmm_curve *window,
		       struct pathmm_holdings holdings, uint64_t *peaks)
{
	struct pathmm_curve header = *window;
	struct pathmm_question question = { .curve = &header,
					    .holdings = &holdings };
	struct pathmm_answer answer;

	header.count = 1;
	holdings.swap = PATHMM_SWAPS;
	holdings.swap_room_bytes = 0;
	pathmm_size(&question, 0, &answer);
	peaks[HISTORY_STAYING] = answer.staying_bytes;
	holdings.swap = PATHMM_NO_SWAP_DEVICE;
	pathmm_size(&question, 0, &answer);
	peaks[HISTORY_PINNED] = answer.staying_bytes;
	peaks[HISTORY_PINNED_BOUND] = answer.peak_bytes;
	peaks[HISTORY_BACKED] = holdings.backed_bytes;
	peaks[HISTORY_CACHE] = holdings.cache_bytes + window->borrowed_bytes;
	peaks[HISTORY_SLAB] = holdings.slab_bytes;
}

bool reading_to_period(const struct history_reading *reading,
		       struct history_period *period)
{
	static const struct pathmm_holdings nothing;
	const struct pathmm_holdings *holdings = reading->holdings ?: &nothing;
	struct pathmm_curve window;

	if (!is_live(reading->recent))
		return false;
	*period = (struct history_period){
		.peaks[HISTORY_USED] = reading->used_bytes,
		.present.high_bytes = reading->high_bytes,
		.present.max_bytes = reading->max_bytes,
		.present.used_bytes = reading->used_bytes,
		.present.swapped_bytes = reading->swapped_bytes,
		.present.miss_ns = (uint64_t)ceil(
			fmin(fmax(reading->miss_ns, 0), MAX_MISS_NS)),
		.present.swap = holdings->swap,
	};
	window = at_work(reading->recent, reading->miss_ns);
	take_window(&window, holdings, period->ladders);
	take_peaks(reading->recent, *holdings, period->peaks);
	if (is_live(reading->curve) && reading->curve->cpu_ns) {
		struct pathmm_curve curve =
			at_work(reading->curve, reading->miss_ns);

		take_curve(&curve, period);
	}
	return true;
}
