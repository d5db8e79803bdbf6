// SPDX-License-Identifier: GPL-2.0
/* pathmm sim: the table of its runs. */
#include "sim.h"
#include "sim/simulation.h"

static void print_run(const struct simulation *sim, struct output *output,
		      const struct run *run)
{
	struct run_counts counts = run_result(run);
	struct run_costs costs = simulation_costs(sim, run);

	output_result(output,
		      (struct result){ run->setup.policy, run->setup.frames,
				       sim->replay->references, counts.misses,
				       counts.cold, sim->replay->page_bytes });
	output_count(output, counts.writebacks);
	output_real(output, costs.time_ns);
	output_real(output, costs.amat_ns);
	output_text(output, run->setup.observer);
	output_count(output, counts.observed);
	output_count(output, counts.interrupts);
	output_text(output, run->setup.prefetcher);
	output_count(output, counts.prefetched);
	output_real(output, costs.precision);
	output_real(output, costs.recall);
	output_count(output, costs.io_pages);
}

static bool only(const struct word_list *list, const char *word)
{
	return list->count == 1 && !strcmp(list->items[0], word);
}

static void print_runs(const struct simulation *sim)
{
	const struct sim_options *options = sim->options;
	bool table = options->format == OUTPUT_TABLE;
	bool exact = only(&options->observers, "exact");
	bool demand = only(&options->prefetchers, "none");
	const struct column columns[] = {
		{ "writebacks", COLUMN_COUNT, false },
		{ table ? "time" : "time_ns", COLUMN_NANOSECONDS, false },
		{ table ? "amat" : "amat_ns", COLUMN_NANOSECONDS, false },
		{ "observer", COLUMN_TEXT, exact },
		{ "observed", COLUMN_COUNT, exact },
		{ "interrupts", COLUMN_COUNT, exact },
		{ "prefetcher", COLUMN_TEXT, demand },
		{ "prefetched", COLUMN_COUNT, demand },
		{ "precision", COLUMN_REAL, demand },
		{ "recall", COLUMN_REAL, demand },
		{ "io_pages", COLUMN_COUNT, demand },
		{ 0 }
	};
	struct output *output =
		output_begin(options->format, result_columns, columns);

	for (size_t i = 0; i < sim->nr_runs; i++)
		print_run(sim, output, sim->runs[i]);
	output_end(output);
}

bool sim_policies(const struct sim_options *options, struct problem *problem)
{
	struct simulation sim;
	bool ok = simulation_run(&sim, options, problem);

	if (ok && options->lifetimes)
		print_lifetimes(options, sim.runs, sim.nr_runs);
	else if (ok)
		print_runs(&sim);
	simulation_destroy(&sim);
	return ok;
}
