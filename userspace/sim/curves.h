/* SPDX-License-Identifier: GPL-2.0 */
/* The misses at every size, in one pass. Sizes and counts are real pages. */
#ifndef PATHMM_SIM_CURVES_H
#define PATHMM_SIM_CURVES_H

#include "pass.h"

/* From @frames up to the next point's, there are @misses besides cold ones. */
struct curve_point {
	u64 frames;
	u64 misses;
};

/* The first point is at 0 frames, and the last has no misses. */
struct miss_curve {
	struct curve_point *points;
	size_t count;
	u64 cold;
};

u64 miss_curve_at(const struct miss_curve *curve, u64 frames);

enum curve_kind {
	/* Of a recording, at each rate that it had, as the module does. */
	CURVE_LRU,
	/* At the replay's one rate, as a cache would see it. */
	CURVE_SAMPLED_LRU,
	CURVE_MRU,
};

/* Which references a curve counts. */
enum curve_part {
	CURVE_ALL,
	CURVE_ANON,
	CURVE_FILE
};

struct curve_builder;

/* Takes @shift from the replay. CURVE_LRU is for one cgroup at a time. */
struct curve_builder *curve_builder_create(enum curve_kind kind, u32 shift);
void curve_builder_destroy(struct curve_builder *builder);
void curve_builder_add(struct curve_builder *builder,
		       const struct replay_step *step);

/* Counts one reference whose distance the caller has measured itself. */
void curve_builder_count(struct curve_builder *builder, u32 distance);

/* The caller frees ->points. Pages of a plain trace count as anonymous. */
struct miss_curve curve_builder_result(const struct curve_builder *builder,
				       enum curve_part part);

/* One curve for each policy of the options. The caller frees their points. */
struct trace_curves {
	struct miss_curve items[MAX_LIST];
	u64 references[MAX_LIST];
	u64 page_bytes, footprint;
};

bool curves_measure(struct trace_curves *curves,
		    const struct sim_options *options, struct problem *problem);

#endif
