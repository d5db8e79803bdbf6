// SPDX-License-Identifier: GPL-2.0
#include "simulation.h"

#include <error.h>
#include <math.h>

#include "base/text.h"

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
		/* OPT sees everything, so once is enough. */
		if (observer && run_needs_future(run))
			run_destroy(run);
		else
			sim->runs[sim->nr_runs++] = run;
	}
	return true;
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

struct run_costs simulation_costs(const struct simulation *sim,
				  const struct run *run)
{
	const struct sim_options *options = sim->options;
	struct run_counts counts = run_result(run);
	u64 references = sim->replay->references,
	    refaults = counts.misses - counts.cold;
	double hit_ns =
		options->hit_ns * (double)excess(references, counts.misses);
	double lost_ns = options->miss_ns * (double)counts.misses +
			 options->write_ns * (double)counts.writebacks;

	return (struct run_costs){
		.time_ns = time_without_misses(sim) + lost_ns,
		.amat_ns = (hit_ns + lost_ns) / (double)references,
		.precision = ratio(counts.useful, counts.prefetched),
		.recall = run->prefetcher ? ratio(counts.useful,
						  counts.useful + refaults) :
					    NAN,
		.io_pages = refaults + counts.prefetched + counts.writebacks,
	};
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

/* Learns the footprint, and the future if that is wanted. */
static bool look_ahead(struct simulation *sim, bool for_future, u64 *footprint)
{
	bool ok = sim_pass(sim->options, sim->replay, "reading", future_take,
			   for_future ? &sim->future : NULL);

	*footprint = sim_footprint(sim->replay);
	return ok && replay_rewind(sim->replay);
}

bool simulation_run(struct simulation *sim, const struct sim_options *options,
		    struct problem *problem)
{
	struct replay_options how = options->replay;
	bool needs_future = false, clairvoyant;
	u64 footprint = 0;

	*sim = (struct simulation){ .options = options };
	if (count_runs(options) > MAX_RUNS)
		return problem_set(
			problem,
			"that makes %zu runs, and the limit is %d; --curve gives LRU at every size",
			count_runs(options), MAX_RUNS);
	for (size_t i = 0; i < options->policies.count; i++) {
		if (!policy_check(options->policies.items[i], &clairvoyant,
				  problem))
			return false;
		needs_future |= clairvoyant;
	}
	how.trace.rewindable = needs_future || needs_footprint(options);
	how.skip_coarse_start = true;
	sim->replay = sim_open(&how, options->traces.items[0], problem);
	sim->runs = must_alloc(count_runs(options), sizeof(struct run *));
	/* Before any reading, so that a mistake is found at once. */
	if (!sim->replay || !create_runs(sim, 0, problem))
		return false;
	if (how.trace.rewindable) {
		destroy_runs(sim);
		if (!look_ahead(sim, needs_future, &footprint) ||
		    !create_runs(sim, footprint, problem))
			return false;
	}
	if (!sim_read(options, sim->replay, "simulating", simulate, sim,
		      problem))
		return false;
	warn(sim);
	return true;
}

void simulation_destroy(struct simulation *sim)
{
	destroy_runs(sim);
	free(sim->runs);
	future_destroy(&sim->future);
	replay_close(sim->replay);
}
