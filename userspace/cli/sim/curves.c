// SPDX-License-Identifier: GPL-2.0
/* pathmm sim --curve */

#include "sim.h"
#include "sim/curves.h"

#define TABLE_POINTS 20

static void print_curve(const struct sim_options *options,
			struct output *output, struct result result,
			const struct miss_curve *curve, u64 footprint)
{
	u64 last = pmm_max(curve->points[curve->count - 1].frames, 1);
	u64 points = options->points;

	if (!points && options->format == OUTPUT_TABLE)
		points = TABLE_POINTS;
	points = pmm_min(points, last);
	result.cold = curve->cold;
	for (size_t i = 0; i < (options->nr_sizes ?:
					points	  ?:
						    curve->count);
	     i++) {
		if (options->nr_sizes)
			result.frames = sim_frames(options->sizes[i],
						   result.page_bytes,
						   footprint);
		else if (points)
			result.frames = last * (i + 1) / points;
		else
			result.frames = curve->points[i].frames;
		result.misses =
			curve->cold + miss_curve_at(curve, result.frames);
		output_result(output, result);
	}
}

bool sim_curves(const struct sim_options *options, struct problem *problem)
{
	struct trace_curves curves;
	struct output *output;

	if (!curves_measure(&curves, options, problem))
		return false;
	output = output_begin(options->format, result_columns, NULL);
	for (size_t i = 0; i < options->policies.count; i++) {
		struct result result = { .policy = options->policies.items[i],
					 .references = curves.references[i],
					 .page_bytes = curves.page_bytes };

		print_curve(options, output, result, &curves.items[i],
			    curves.footprint);
		free(curves.items[i].points);
	}
	output_end(output);
	return true;
}
