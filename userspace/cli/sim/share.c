// SPDX-License-Identifier: GPL-2.0
/* pathmm sim --share: global LRU against LRU within allotted frames. */
#include <math.h>

#include "allocate/allocate.h"
#include "sim.h"
#include "sim/tenants.h"

/* The allocator gets each curve at this many sizes. */
#define CLAIM_POINTS 512

enum division {
	GLOBAL_LRU,
	EQUAL,
	GREEDY,
	PATHMMD,
	NR_DIVISIONS
};

static const char *const division_names[] = { "global-lru", "equal", "greedy",
					      "pathmmd" };

static size_t thin_curve(const struct miss_curve *curve, u64 budget,
			 struct alloc_point *points)
{
	u64 reach = pmm_min(curve->points[curve->count - 1].frames, budget);
	u64 steps = pmm_min(reach, CLAIM_POINTS - 1);

	for (u64 i = 0; i <= steps; i++) {
		points[i].size = i ? reach * i / steps : 0;
		points[i].stall = (double)miss_curve_at(curve, points[i].size);
	}
	return steps + 1;
}

static bool divide(const struct tenants *tenants, enum division division,
		   u64 budget, u64 *frames)
{
	struct alloc_point *points =
		must_alloc(tenants->count * CLAIM_POINTS, sizeof(*points));
	struct alloc_request request = {
		.goal = division == GREEDY ? ALLOC_GREEDY : ALLOC_THROUGHPUT,
		.budget = budget,
		.fixed_work = true,
	};
	struct alloc_claim claims[MAX_TENANTS];
	bool ok;

	for (size_t i = 0; i < tenants->count; i++)
		claims[i] = (struct alloc_claim){
			.points = points + i * CLAIM_POINTS,
			.nr_points = thin_curve(&tenants->items[i].alone,
						budget,
						points + i * CLAIM_POINTS),
			.min = budget >= tenants->count,
			.max = UINT64_MAX,
			.weight = 1,
			.size = (budget + i) / tenants->count,
		};
	ok = division < GREEDY || !allocate(&request, claims, tenants->count);
	for (size_t i = 0; i < tenants->count; i++)
		frames[i] = claims[i].size;
	free(points);
	return ok;
}

static void print_division(struct output *output, const struct tenants *tenants,
			   enum division division, u64 budget,
			   const u64 *frames)
{
	struct result total = { .policy = division_names[division],
				.frames = budget,
				.page_bytes = tenants->page_bytes };
	struct result empty = total;

	for (size_t i = 0; i < tenants->count; i++) {
		const struct tenant *tenant = &tenants->items[i];
		struct result own = empty;

		own.references = tenant->references;
		own.cold = tenant->alone.cold;
		own.misses = own.cold +
			     (division == GLOBAL_LRU ?
				      miss_curve_at(&tenant->shared, budget) :
				      miss_curve_at(&tenant->alone, frames[i]));
		output_result(output, own);
		output_text(output, tenant->name);
		output_real(output,
			    division == GLOBAL_LRU ? NAN : (double)frames[i]);
		total.references += own.references;
		total.cold += own.cold;
		total.misses += own.misses;
	}
	output_result(output, total);
	output_text(output, "total");
	output_real(output, (double)budget);
}

static bool print_divisions(const struct sim_options *options,
			    const struct tenants *tenants,
			    struct problem *problem)
{
	static const struct column columns[] = {
		{ "tenant", COLUMN_TEXT, false },
		{ "allotted", COLUMN_REAL, false },
		{ 0 }
	};
	struct output *output =
		output_begin(options->format, result_columns, columns);
	u64 frames[MAX_TENANTS], footprint = 0;
	bool ok = true;

	for (size_t i = 0; i < tenants->count; i++)
		footprint += tenants->items[i].footprint;
	for (size_t i = 0; ok && i < options->nr_sizes * NR_DIVISIONS; i++) {
		u64 budget = sim_frames(options->sizes[i / NR_DIVISIONS],
					tenants->page_bytes, footprint);

		ok = divide(tenants, i % NR_DIVISIONS, budget, frames);
		if (ok)
			print_division(output, tenants, i % NR_DIVISIONS,
				       budget, frames);
	}
	output_end(output);
	return ok || problem_set(problem, "out of memory");
}

bool sim_share(const struct sim_options *options, struct problem *problem)
{
	struct tenants tenants = { 0 };
	bool ok = tenants_measure(&tenants, options, problem) &&
		  print_divisions(options, &tenants, problem);

	tenants_destroy(&tenants);
	return ok;
}
