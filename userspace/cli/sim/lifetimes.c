// SPDX-License-Identifier: GPL-2.0
/* pathmm sim --lifetimes */
#include "sim.h"

static const char *const clock_names[] = { "references", "faults" };

static const char *const quantity_names[] = {
	[LIFE_L] = "L",
	[LIFE_R] = "R",
	[LIFE_D] = "D",
	[LIFE_W] = "W",
	[LIFE_L_CHANGE] = "L_change",
	[LIFE_DEAD_SHARE] = "D/(L+D)",
	[LIFE_VARIATION] = "L_variation",
};

static void output_run(struct output *output, const struct run *run)
{
	output_text(output, run->setup.policy);
	output_count(output, run->setup.frames);
	output_text(output, run->setup.observer);
	output_text(output, run->setup.prefetcher);
}

static void print_distribution(struct output *output, const struct run *run,
			       enum life_quantity quantity,
			       enum life_clock clock)
{
	static const u32 percentiles[] = { 10, 25, 50, 75, 90, 99, 100 };
	const struct distribution *of = &run->lifetimes->of[quantity][clock];
	u64 weight = 1ULL << run->cache->view.shift;
	double scale = quantity >= LIFE_DEAD_SHARE ? 0.001 : (double)weight;

	output_run(output, run);
	output_text(output, quantity_names[quantity]);
	output_text(output, clock_names[clock]);
	output_count(output, of->count * weight);
	output_real(output, scale * of->sum / (double)pmm_max(of->count, 1));
	for (size_t i = 0; i < ARRAY_SIZE(percentiles); i++)
		output_real(output, scale * (double)distribution_percentile(
						    of, percentiles[i]));
}

static void print_distributions(struct output *output, const struct run *run)
{
	lifetimes_finish(run->lifetimes);
	for (int clock = 0; clock < NR_LIFE_CLOCKS; clock++)
		for (int quantity = 0; quantity < NR_LIFE_QUANTITIES;
		     quantity++)
			print_distribution(output, run, quantity, clock);
}

static void print_pages(struct output *output, const struct run *run)
{
	const struct page_table *table = run->cache->table;
	u64 weight = 1ULL << table->shift;

	for (u32 page = 0; page < table->count; page++) {
		const struct page_life *life = &run->lifetimes->pages[page];
		const struct pathmm_page *at = &table->pages[page];

		if (!cache_knows(run->cache, page))
			continue;
		output_run(output, run);
		output_text(output, table->regions[at->region].name);
		output_count(output, at->offset);
		output_count(output, life->count);
		for (int clock = 0; clock < NR_LIFE_CLOCKS; clock++) {
			output_real(output,
				    (double)weight * life->in[clock].mean);
			output_real(output, page_life_variation(life, clock));
		}
	}
}

void print_lifetimes(const struct sim_options *options, struct run **runs,
		     size_t nr_runs)
{
	const struct column of_run[] = {
		{ "policy", COLUMN_TEXT, false },
		{ "frames", COLUMN_COUNT, false },
		{ "observer", COLUMN_TEXT, options->observers.count == 1 },
		{ "prefetcher", COLUMN_TEXT, options->prefetchers.count == 1 },
		{ 0 }
	};
	static const struct column distributions[] = {
		{ "quantity", COLUMN_TEXT, false },
		{ "clock", COLUMN_TEXT, false },
		{ "count", COLUMN_COUNT, false },
		{ "mean", COLUMN_REAL, false },
		{ "p10", COLUMN_REAL, false },
		{ "p25", COLUMN_REAL, false },
		{ "p50", COLUMN_REAL, false },
		{ "p75", COLUMN_REAL, false },
		{ "p90", COLUMN_REAL, false },
		{ "p99", COLUMN_REAL, false },
		{ "max", COLUMN_REAL, false },
		{ 0 }
	};
	static const struct column pages[] = {
		{ "region", COLUMN_TEXT, false },
		{ "offset", COLUMN_COUNT, false },
		{ "evictions", COLUMN_COUNT, false },
		{ "mean_references", COLUMN_REAL, false },
		{ "variation_references", COLUMN_REAL, false },
		{ "mean_faults", COLUMN_REAL, false },
		{ "variation_faults", COLUMN_REAL, false },
		{ 0 }
	};
	struct output *output =
		output_begin(options->format, of_run,
			     options->per_page ? pages : distributions);

	for (size_t i = 0; i < nr_runs; i++) {
		if (options->per_page)
			print_pages(output, runs[i]);
		else
			print_distributions(output, runs[i]);
	}
	output_end(output);
}
