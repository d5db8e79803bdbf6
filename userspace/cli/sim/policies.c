// SPDX-License-Identifier: GPL-2.0
/* The main analysis: every combination of policy, observer and size. */
#include <error.h>
#include <math.h>

#include "base/text.h"
#include "sim.h"

struct simulation {
	const struct sim_options *options;
	struct replay *replay;
	struct future future;
	bool needs_future;
	struct run **runs;
	size_t nr_runs;
	/* A recording's CPU time, at its first and its last sample. */
	u64 first_cpu_ns, last_cpu_ns;
	bool has_cpu;
};

static void destroy_runs(struct simulation *sim)
{
	while (sim->nr_runs)
		run_destroy(sim->runs[--sim->nr_runs]);
}

static size_t count_runs(const struct sim_options *options)
{
	return options->policies.count * options->observers.count *
	       options->prefetchers.count * options->nr_sizes;
}

static bool create_runs(struct simulation *sim, u64 footprint,
			struct problem *problem)
{
	const struct sim_options *options = sim->options;
	struct run_setup setup = {
		.region_policies = options->region_policies,
		.nr_region_policies = options->nr_region_policies,
		.future = &sim->future,
		.lifetimes = options->lifetimes,
	};

	for (size_t i = 0; i < count_runs(options); i++) {
		size_t rest = i / options->nr_sizes, observer;
		struct run *run;

		setup.frames = sim_frames(options->sizes[i % options->nr_sizes],
					  sim->replay->page_bytes, footprint);
		setup.prefetcher =
			options->prefetchers
				.items[rest % options->prefetchers.count];
		rest /= options->prefetchers.count;
		observer = rest % options->observers.count;
		setup.observer = options->observers.items[observer];
		setup.policy =
			options->policies.items[rest / options->observers.count];
		run = run_create(&setup, sim->replay, problem);
		if (!run)
			return false;
		sim->needs_future |= run_needs_future(run);
		/* OPT sees everything, so once is enough. */
		if (observer && run_needs_future(run))
			run_destroy(run);
		else
			sim->runs[sim->nr_runs++] = run;
	}
	return true;
}

static void look_ahead(void *context, const struct replay_step *step)
{
	struct simulation *sim = context;

	if (sim->needs_future)
		future_add(&sim->future, step->refs, step->count);
}

static void simulate(void *context, const struct replay_step *step)
{
	struct simulation *sim = context;

	if (step->event.type == TRACE_USAGE) {
		sim->last_cpu_ns = step->event.usage.cpu_ns;
		if (!sim->has_cpu ||
		    (sim->replay->skipped && !sim->replay->references))
			sim->first_cpu_ns = sim->last_cpu_ns;
		sim->has_cpu = true;
	}
	for (size_t i = 0; i < sim->nr_runs; i++)
		run_step(sim->runs[i], step);
}

static double time_without_misses(const struct simulation *sim)
{
	if (sim->options->run_ns >= 0)
		return sim->options->run_ns;
	if (sim->last_cpu_ns > sim->first_cpu_ns)
		return (double)(sim->last_cpu_ns - sim->first_cpu_ns);
	return sim->options->hit_ns * (double)sim->replay->references;
}

static double ratio(u64 part, u64 whole)
{
	return whole ? (double)part / (double)whole : NAN;
}

static void print_run(const struct simulation *sim, struct output *output,
		      const struct run *run)
{
	const struct sim_options *options = sim->options;
	struct run_counts counts = run_result(run);
	u64 references = sim->replay->references;
	u64 hits = references - pmm_min(counts.misses, references);
	double stall_ns = options->miss_ns * (double)counts.misses +
			  options->write_ns * (double)counts.writebacks;

	output_result(output,
		      (struct result){ run->setup.policy, run->setup.frames,
				       references, counts.misses, counts.cold,
				       sim->replay->page_bytes });
	output_count(output, counts.writebacks);
	output_real(output, time_without_misses(sim) + stall_ns);
	output_real(output, (options->hit_ns * (double)hits + stall_ns) /
				    (double)references);
	output_text(output, run->setup.observer);
	output_count(output, counts.observed);
	output_count(output, counts.interrupts);
	output_text(output, run->setup.prefetcher);
	output_count(output, counts.prefetched);
	output_real(output, ratio(counts.useful, counts.prefetched));
	output_real(output,
		    run->prefetcher ?
			    ratio(counts.useful,
				  counts.useful + counts.misses - counts.cold) :
			    NAN);
	output_count(output, counts.misses - counts.cold + counts.prefetched +
				     counts.writebacks);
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

static void warn(const struct simulation *sim)
{
	const struct page_table *table = &sim->replay->space.table;
	const struct sim_options *options = sim->options;
	u64 fewest = UINT64_MAX;

	for (size_t i = 0; i < sim->nr_runs; i++)
		fewest = pmm_min(fewest, sim->runs[i]->setup.frames);
	sim_warn(options, sim->replay, fewest);
	for (size_t i = 0; i < options->nr_region_policies; i++) {
		const char *name = options->region_policies[i].region;
		u32 r = 0;

		while (r < table->nr_regions &&
		       strcmp(table->regions[r].name, name) != 0)
			r++;
		if (r == table->nr_regions)
			error(0, 0,
			      "warning: the trace has no region \"%s\"; --lifetimes=pages shows its regions, and --region names one",
			      name_text(name));
	}
}

static bool needs_footprint(const struct sim_options *options)
{
	for (size_t i = 0; i < options->nr_sizes; i++)
		if (options->sizes[i].percent > 0)
			return true;
	return false;
}

/* A plug-in may be clairvoyant too, and only loading it tells. */
static bool may_need_future(const struct sim_options *options)
{
	for (size_t i = 0; i < options->policies.count; i++) {
		struct pathmm_policy policy;
		struct problem ignored;
		struct spec spec;

		if (spec_parse(&spec, options->policies.items[i], &ignored) &&
		    policy_find(spec.name, &policy, &ignored) &&
		    (policy.flags & PATHMM_CLAIRVOYANT))
			return true;
	}
	return false;
}

static bool run_all(struct simulation *sim, struct problem *problem)
{
	const struct sim_options *options = sim->options;

	/* Before any reading, so that a mistake is found at once. */
	if (!create_runs(sim, 0, problem))
		return false;
	if (sim->needs_future || needs_footprint(options)) {
		u64 footprint;

		destroy_runs(sim);
		if (!sim_pass(options, sim->replay, "reading", look_ahead, sim))
			return false;
		footprint = sim_footprint(sim->replay);
		if (!replay_rewind(sim->replay) ||
		    !create_runs(sim, footprint, problem))
			return false;
	}
	if (!sim_pass(options, sim->replay, "simulating", simulate, sim) ||
	    !sim_found_references(sim->replay, options->traces.items[0],
				  problem))
		return false;
	warn(sim);
	if (options->lifetimes)
		print_lifetimes(options, sim->runs, sim->nr_runs);
	else
		print_runs(sim);
	return true;
}

bool sim_policies(const struct sim_options *options, struct problem *problem)
{
	struct replay_options how = options->replay;
	struct simulation sim = { .options = options };
	bool ok;

	if (count_runs(options) > MAX_RUNS)
		return problem_set(
			problem,
			"that makes %zu runs, and the limit is %d; --curve gives LRU at every size",
			count_runs(options), MAX_RUNS);
	how.trace.rewindable = needs_footprint(options) ||
			       may_need_future(options);
	how.skip_coarse_start = true;
	sim.replay = sim_open(&how, options->traces.items[0], problem);
	sim.runs = must_alloc(count_runs(options), sizeof(struct run *));
	ok = sim.replay && run_all(&sim, problem);
	destroy_runs(&sim);
	free(sim.runs);
	future_destroy(&sim.future);
	replay_close(sim.replay);
	return ok;
}
