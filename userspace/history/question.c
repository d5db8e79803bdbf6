// SPDX-License-Identifier: GPL-2.0
/* From a period back to a curve and holdings, so that there is one sizer. */
#include <string.h>

#include "base/numbers.h"
#include "ladder.h"

/* A read from flash, with the reclaim that makes room for it. */
#define DEFAULT_MISS_NS 100000
/* The rate at sizes that no rung allows. */
#define VAST_RATE 1e12
#define LADDERS (HISTORY_CACHE_UPPER + 1)

/* Each row is a size at which some ladder's rate falls. */
static size_t fill_rows(const struct history_ladder ladders[LADDERS],
			struct history_question *asked)
{
	/* Rungs below these need more than the size of the row. */
	int rungs[LADDERS];
	size_t count = 0;

	for (int i = 0; i < LADDERS; i++)
		rungs[i] = HISTORY_RUNGS;
	for (uint32_t units = 0, next; units != LADDER_ENDLESS; units = next) {
		double rates[LADDERS];

		next = LADDER_ENDLESS;
		for (int i = 0; i < LADDERS; i++) {
			const uint32_t *sizes = ladders[i].units;

			while (rungs[i] && sizes[rungs[i] - 1] <= units)
				rungs[i]--;
			if (rungs[i])
				next = min_u64(next, sizes[rungs[i] - 1]);
			rates[i] = rungs[i] < HISTORY_RUNGS ?
					   ladder_rate(rungs[i]) :
					   VAST_RATE;
		}
		asked->points[count] = (struct pathmm_point){
			.size = units * LADDER_UNIT_BYTES,
			.misses = rates[HISTORY_ESTIMATE],
			.file = rates[HISTORY_ESTIMATE],
		};
		asked->bounds[count++] = (struct pathmm_bound){
			.lower = ladder_rate(
				(int)excess(rungs[HISTORY_LOWER], 1)),
			.upper = rates[HISTORY_UPPER],
			.cache_upper = rates[HISTORY_CACHE_UPPER],
		};
	}
	return count;
}

void history_ask(const struct history_period *period,
		 struct history_question *asked)
{
	const struct history_ladder *burst = &period->ladders[HISTORY_BURST];
	double miss_ns = (double)(period->present.miss_ns ?: DEFAULT_MISS_NS);
	const uint64_t *peaks = period->peaks;
	struct history_ladder ladders[LADDERS];
	uint64_t stack_bytes = period->stack_bytes;

	for (int i = 0; i < LADDERS; i++)
		ladders[i] = period->ladders[i];
	ladder_raise(&ladders[HISTORY_ESTIMATE], burst);
	ladder_raise(&ladders[HISTORY_UPPER], burst);
	ladder_raise(&ladders[HISTORY_CACHE_UPPER],
		     &period->ladders[HISTORY_CACHE_BURST]);
	/* What a window needed was seen in use, if not by the long curve. */
	if (burst->units[0] != LADDER_ENDLESS)
		stack_bytes = max_u64(stack_bytes,
				      burst->units[0] * LADDER_UNIT_BYTES);

	asked->curve = (struct pathmm_curve){
		.points = asked->points,
		.bounds = asked->bounds,
		.count = fill_rows(ladders, asked),
		.bounded = 1,
		.window_ns = period->watched_ns,
		.cpu_ns = period->span_ns ? NS_PER_S : 0,
		.page_bytes = LADDER_UNIT_BYTES,
		.stack_bytes = stack_bytes,
		.active_bytes = stack_bytes,
		.unfound_bytes = period->unfound_bytes,
		.uncovered_bytes =
			add_capped(peaks[HISTORY_STAYING], peaks[HISTORY_SLAB]),
		.peak_anon_bytes = peaks[HISTORY_PINNED],
		.earlier_peak_bytes = peaks[HISTORY_PINNED_BOUND],
	};
	asked->holdings = (struct pathmm_holdings){
		.swap = period->present.swap,
		.backed_bytes = peaks[HISTORY_BACKED],
		.cache_bytes = peaks[HISTORY_CACHE],
		.slab_bytes = peaks[HISTORY_SLAB],
		.peak_bound_bytes = peaks[HISTORY_PINNED_BOUND],
	};
	asked->question = (struct pathmm_question){
		.curve = &asked->curve,
		.holdings = &asked->holdings,
		.anon_miss_ns = miss_ns,
		.file_miss_ns = miss_ns,
	};
}

void history_ask_windows(const struct history_period *period,
			 struct history_question *asked)
{
	struct history_period windows = *period;

	memset(windows.ladders, 0, HISTORY_BURST * sizeof(*windows.ladders));
	windows.span_ns = period->end_ns - period->start_ns;
	history_ask(&windows, asked);
}
