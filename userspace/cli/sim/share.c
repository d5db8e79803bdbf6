// SPDX-License-Identifier: GPL-2.0
/* pathmm sim --share: global LRU against LRU within allotted frames. */
#include <math.h>

#include "sim.h"
#include "sim/tenants.h"

static const char *const division_names[] = { "global-lru", "equal", "greedy",
					      "pathmmd" };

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

		ok = tenants_divide(tenants, i % NR_DIVISIONS, budget, frames);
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
