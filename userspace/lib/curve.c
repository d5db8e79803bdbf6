// SPDX-License-Identifier: GPL-2.0
/* What a curve predicts. */
#include <math.h>

#include "pathmm.h"

static double between(double from, double to, double share)
{
	return from + (to - from) * share;
}

struct pathmm_point pathmm_curve_at(const struct pathmm_curve *curve,
				    uint64_t size)
{
	const struct pathmm_point *low = curve->points;
	const struct pathmm_point *high = low + curve->count - 1;
	struct pathmm_point point;
	double share;

	if (size <= low->size || size >= high->size) {
		point = size <= low->size ? *low : *high;
		point.size = size;
		return point;
	}
	while (high - low > 1) {
		const struct pathmm_point *middle = low + (high - low) / 2;

		if (middle->size <= size)
			low = middle;
		else
			high = middle;
	}
	share = (double)(size - low->size) / (double)(high->size - low->size);
	point.size = size;
	point.misses = between(low->misses, high->misses, share);
	point.anon = between(low->anon, high->anon, share);
	point.file = between(low->file, high->file, share);
	point.error = between(low->error, high->error, share);
	return point;
}

double pathmm_curve_misses(const struct pathmm_curve *curve, uint64_t size)
{
	return pathmm_curve_at(curve, size).misses;
}

uint64_t pathmm_curve_size_for_misses(const struct pathmm_curve *curve,
				      double misses)
{
	const struct pathmm_point *high = curve->points + curve->count - 1;
	const struct pathmm_point *low;
	double width, step;

	if (high->misses > misses)
		return high->size;
	while (high > curve->points && high[-1].misses <= misses)
		high--;
	if (high == curve->points)
		return high->size;
	low = high - 1;
	width = (double)(high->size - low->size);
	step = ceil(width * (low->misses - misses) /
		    (low->misses - high->misses));
	return step < width ? low->size + (uint64_t)step : high->size;
}

static double work_ns(const struct pathmm_curve *curve)
{
	return (double)(curve->cpu_ns ?: curve->window_ns);
}

double pathmm_curve_slowdown(const struct pathmm_curve *curve, uint64_t size,
			     double miss_cost_ns)
{
	double lost_ns = pathmm_curve_misses(curve, size) * miss_cost_ns;

	return lost_ns > 0 ? lost_ns / work_ns(curve) : 0;
}

uint64_t pathmm_curve_size_for_slowdown(const struct pathmm_curve *curve,
					double slowdown, double miss_cost_ns)
{
	if (miss_cost_ns <= 0)
		return curve->points[0].size;
	return pathmm_curve_size_for_misses(curve, slowdown * work_ns(curve) /
							   miss_cost_ns);
}
