// SPDX-License-Identifier: GPL-2.0
/* pathmm sim: what its analyses have in common. */
#include "sim.h"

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
