// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <error.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "sizing.h"

/* The program's own text, and what differs from one start to the next. */
#define HARD_SLACK_BYTES (4 << 20)
#define HARD_SLACK_PART 64

/*
 * A count is below its estimate plus so many standard deviations, and below so
 * many samples if none was seen, 19 times in 20 or more.
 */
#define DEVIATIONS 2
#define UNSEEN_SAMPLES 3

static uint64_t saturating_add(uint64_t a, uint64_t b)
{
	return a + b < a ? UINT64_MAX : a + b;
}

/* The cost of each kind of miss, or 1 if it is unknown. */
static struct miss_cost prices(const struct sizing *sizing)
{
	return (struct miss_cost){
		.anon_ns = sizing->residency.can_swap ?
				   fmax(sizing->cost.anon_ns, 1) :
				   0,
		.file_ns = fmax(sizing->cost.file_ns, 1),
	};
}

/* The same curve in time lost, raised by @deviations. Free its points. */
static struct pathmm_curve price(const struct pathmm_curve *curve,
				 struct miss_cost cost, double deviations)
{
	struct pathmm_curve priced = *curve;

	priced.points = calloc(curve->count, sizeof(*priced.points));
	if (!priced.points) {
		error(0, ENOMEM, "cannot size the curve");
		exit(EXIT_FAILURE);
	}
	for (size_t i = 0; i < curve->count; i++) {
		const struct pathmm_point *point = &curve->points[i];
		double anon = fmin(point->anon, point->misses);
		double lost = anon * cost.anon_ns +
			      (point->misses - anon) * cost.file_ns;

		if (lost > 0)
			lost *= 1 + deviations * point->error / point->misses;
		priced.points[i].size = point->size;
		priced.points[i].misses = lost;
	}
	return priced;
}

static uint64_t size_for(const struct pathmm_curve *curve,
			 struct miss_cost cost, double slowdown)
{
	struct pathmm_curve priced = price(curve, cost, 0);
	uint64_t size = pathmm_curve_size_for_slowdown(&priced, slowdown, 1);

	free(priced.points);
	return size;
}

/*
 * The curve leaves out first touches. But after a late attach each may be a
 * reuse of a page that was resident, from as deep as all that the cgroup holds;
 * and there can be no more of those than it holds pages. So this counts them,
 * and the sampling error, as misses at every size below that.
 */
static uint64_t upper_size_for(const struct pathmm_curve *curve,
			       struct miss_cost cost, double slowdown,
			       uint64_t held_bytes)
{
	struct pathmm_curve priced = price(curve, cost, DEVIATIONS);
	double page = (double)MAX(curve->page_bytes, 1);
	double doubtful =
		fmin((double)curve->first_touches, (double)held_bytes / page) +
		UNSEEN_SAMPLES * (double)curve->resolution_bytes / page;
	double left = slowdown * (double)(curve->cpu_ns ?: curve->window_ns) -
		      doubtful * fmax(cost.anon_ns, cost.file_ns);
	uint64_t certain = pathmm_curve_size_for_slowdown(&priced, slowdown, 1);
	uint64_t size = held_bytes;

	if (left > 0)
		size = MIN(size, pathmm_curve_size_for_misses(&priced, left));
	free(priced.points);
	return MAX(size, certain);
}

/* The limit that leaves @size to the pages on the curve. */
static uint64_t limit_for(const struct residency *residency,
			  const struct pathmm_curve *curve, uint64_t size)
{
	uint64_t staying = curve->uncovered_bytes;

	size = MAX(size, curve->floor_bytes);
	if (!residency->can_swap) {
		/* At worst, the top of the stack holds nothing but cache. */
		size = MIN(size, residency->cache_bytes);
		staying = saturating_add(staying, residency->swap_backed_bytes);
		/* Above memory.high, a peak that cannot be swapped stalls. */
		staying = MAX(staying, residency->peak_bytes);
	}
	return saturating_add(size, staying);
}

static struct sizing_level size_level(const struct sizing *sizing,
				      const struct pathmm_curve *curve,
				      double slowdown)
{
	const struct residency *residency = &sizing->residency;
	uint64_t size = size_for(curve, prices(sizing), slowdown);
	struct sizing_level level = {
		.slowdown = slowdown,
		.estimate_bytes = limit_for(residency, curve, size),
	};

	if (sizing->since_attach)
		size = MAX(size,
			   upper_size_for(sizing->since_attach, prices(sizing),
					  slowdown, residency->held_bytes));
	level.bytes = limit_for(residency, curve, size);
	level.at_floor = size < curve->floor_bytes &&
			 (residency->can_swap ||
			  curve->floor_bytes < residency->cache_bytes);
	return level;
}

void sizing_compute(struct sizing *sizing, const struct pathmm_curve *curve)
{
	static const double slowdowns[SIZING_LEVELS] = { 0, 0.01, 0.05, 0.1 };

	sizing->count = sizing->cost.file_ns > 0 ? SIZING_LEVELS : 1;
	for (int i = 0; i < sizing->count; i++)
		sizing->levels[i] = size_level(sizing, curve, slowdowns[i]);
}

uint64_t sizing_hard_limit(const struct residency *residency)
{
	uint64_t peak = residency->peak_bound_bytes;

	if (!peak)
		return 0;
	return saturating_add(peak, peak / HARD_SLACK_PART + HARD_SLACK_BYTES);
}
