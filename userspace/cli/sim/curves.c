// SPDX-License-Identifier: GPL-2.0
/* pathmm sim --curve */
#include <strings.h>

#include "sim.h"
#include "sim/curves.h"

#define TABLE_POINTS 20

struct builders {
	struct curve_builder *items[MAX_LIST];
	size_t count;
};

static void build(void *context, const struct replay_step *step)
{
	const struct builders *builders = context;

	for (size_t i = 0; i < builders->count; i++)
		curve_builder_add(builders->items[i], step);
}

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

static void print_curves(const struct sim_options *options,
			 const struct replay *replay,
			 const struct builders *builders)
{
	struct output *output =
		output_begin(options->format, result_columns, NULL);

	for (size_t i = 0; i < builders->count; i++) {
		struct miss_curve curve =
			curve_builder_result(builders->items[i], CURVE_ALL);
		struct result result = { .policy = options->policies.items[i],
					 .references = replay->references,
					 .page_bytes = replay->page_bytes };

		/* Where the rate changed, the curve weighs references anew. */
		if (replay->has_records)
			result.references = curve.cold + curve.points[0].misses;
		print_curve(options, output, result, &curve,
			    sim_footprint(replay));
		free(curve.points);
	}
	output_end(output);
}

static bool create_builders(const struct sim_options *options, u32 shift,
			    struct builders *builders, struct problem *problem)
{
	for (size_t i = 0; i < options->policies.count; i++) {
		const char *policy = options->policies.items[i];
		enum curve_kind kind =
			options->replay.shift ? CURVE_SAMPLED_LRU : CURVE_LRU;

		if (!strcasecmp(policy, "mru"))
			kind = CURVE_MRU;
		else if (strcasecmp(policy, "lru") != 0)
			return problem_set(
				problem,
				"only lru and mru have a one-pass curve; for %s, give --frames without --curve",
				policy);
		builders->items[builders->count++] =
			curve_builder_create(kind, shift);
	}
	return true;
}

bool sim_curves(const struct sim_options *options, struct problem *problem)
{
	struct replay *replay =
		sim_open(&options->replay, options->traces.items[0], problem);
	struct builders builders = { 0 };
	bool ok =
		replay &&
		create_builders(options, replay->shift, &builders, problem) &&
		sim_pass(options, replay, "reading", build, &builders) &&
		sim_found_references(replay, options->traces.items[0], problem);

	if (ok) {
		sim_warn(options, replay, replay->has_records);
		print_curves(options, replay, &builders);
	}
	while (builders.count)
		curve_builder_destroy(builders.items[--builders.count]);
	replay_close(replay);
	return ok;
}
