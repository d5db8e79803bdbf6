// SPDX-License-Identifier: GPL-2.0
/* pathmm sim: what its analyses have in common, and the smallest of them. */
#include "sim.h"

#include "sim/kendall.h"

const struct column result_columns[] = { { "policy", COLUMN_TEXT, false },
					 { "frames", COLUMN_COUNT, false },
					 { "references", COLUMN_COUNT, false },
					 { "misses", COLUMN_COUNT, false },
					 { "miss_ratio", COLUMN_REAL, false },
					 { "cold", COLUMN_COUNT, false },
					 { "capacity", COLUMN_COUNT, false },
					 { "memory", COLUMN_BYTES, false },
					 { 0 } };

void output_result(struct output *output, struct result result)
{
	/* An estimate from a sample may overshoot. */
	u64 misses = pmm_min(result.misses, result.references);
	u64 cold = pmm_min(result.cold, misses);

	output_text(output, result.policy);
	output_count(output, result.frames);
	output_count(output, result.references);
	output_count(output, misses);
	output_real(output,
		    (double)misses / (double)pmm_max(result.references, 1));
	output_count(output, cold);
	output_count(output, misses - cold);
	output_count(output, result.frames * result.page_bytes);
}

bool sim_kendall(const struct sim_options *options, struct problem *problem)
{
	static const struct column columns[] = {
		{ "bits", COLUMN_COUNT, false },
		{ "period", COLUMN_COUNT, false },
		{ "pages", COLUMN_COUNT, false },
		{ "noticed", COLUMN_REAL, false },
		{ "tau", COLUMN_REAL, false },
		{ 0 }
	};
	struct counter_rank ranks[NR_COUNTER_WIDTHS];
	struct output *output;

	if (!rank_counters(options, ranks, problem))
		return false;
	output = output_begin(options->format, columns, NULL);
	for (size_t i = 0; i < NR_COUNTER_WIDTHS; i++) {
		output_count(output, ranks[i].bits);
		output_count(output, options->period);
		output_count(output, ranks[i].pages);
		output_real(output, ranks[i].noticed);
		output_real(output, ranks[i].tau);
	}
	output_end(output);
	return true;
}

static int run_sim(int argc, char **argv)
{
	static struct sim_options options;
	struct problem problem;

	sim_parse(argc, argv, &options);
	if (options.analysis(&options, &problem))
		return 0;
	error(0, 0, "%s", problem.text);
	return 1;
}

DEFINE_COMMAND(sim, run_sim, "replay a trace under replacement policies");
