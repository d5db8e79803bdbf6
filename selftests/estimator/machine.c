// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <math.h>
#include <stdio.h>

#include "machine.h"

/* The fixed costs, in checks. */
#define SCAN_IN_CHECKS 30
#define ROUND_IN_CHECKS 200
/* As in kmod/track/round.c. */
#define MAX_DEPTH_IN_RAMS 4

static double seconds(u64 ns)
{
	return (double)ns / 1e9;
}

static void set_shift(struct machine *machine, u32 shift)
{
	if (shift == machine->samples.shift)
		return;
	pmm_cohorts_set_shift(&machine->estimator.cohorts, shift);
	samples_set_shift(&machine->samples, shift);
}

static u64 room(const struct machine *machine)
{
	return pmm_min(machine->options.samples,
		       samples_side_room(&machine->samples));
}

/* As in kmod/source/source.c, growth does not wait for the next plan. */
static void make_room(struct machine *machine)
{
	while (machine->samples.known >
	       pmm_min(room(machine), machine->estimator.schedule.sample_limit))
		set_shift(machine, machine->samples.shift + 1);
}

static u64 scan_cost_ns(const struct machine *machine)
{
	const struct samples *samples = &machine->samples;
	double probes =
		ldexp(samples->probes,
		      (int)samples->shift -
			      (int)machine->estimator.schedule.fast_shift);

	return (u64)(machine->site.check_ns * (probes + SCAN_IN_CHECKS));
}

/* Streams fill whatever memory is free. */
static u64 held_cache(const struct machine *machine)
{
	return pmm_min(machine->cache_pages + machine->samples.streamed,
		       machine->frames - machine->anon_pages);
}

static void close_round(struct machine *machine, u64 wall_ns)
{
	struct pmm_estimator *estimator = &machine->estimator;
	struct pmm_schedule *schedule = &estimator->schedule;
	struct samples *samples = &machine->samples;
	u64 cache = held_cache(machine);
	u64 cost_ns =
		(u64)(machine->site.check_ns *
		      (samples->probes + samples->unmapped + ROUND_IN_CHECKS));
	struct pmm_scan_report closing = { .cost_ns = scan_cost_ns(machine),
					   .closing = true };
	struct pmm_round round = {
		.held = { machine->anon_pages + cache, cache },
		.fleeting = machine->site.fleeting,
		.frames = machine->frames,
		.deepest = MAX_DEPTH_IN_RAMS * machine->frames,
		.fragments = samples_fragments(samples)
	};
	struct pmm_situation situation = {
		.allowance_ppm = machine->site.allowance_ppm,
		.samples = samples->known,
		.room = room(machine),
		.shift = samples->shift,
		.fast_samples = (u64)samples->known << samples->shift >>
				schedule->fast_shift,
		.fast_shift = schedule->fast_shift,
	};

	machine->spent_ns += cost_ns + closing.cost_ns;
	schedule->round.pass_ns += cost_ns;
	pmm_schedule_scanned(schedule, machine->now_ns, &closing);
	estimator->round.totals[PMM_WALL_NS] = wall_ns;
	estimator->round.totals[PMM_CPU_NS] =
		(u64)((double)wall_ns * machine->site.cpus);
	pmm_roll_begin(&machine->roll, &estimator->cohorts);
	for (u32 i = 0; i < samples->count; i++)
		if (samples->list[i].known)
			pmm_roll_call(&machine->roll, samples->list[i].mark);
	pmm_estimator_close(estimator, &machine->roll, &round, &situation);
	samples_renumber(samples, &machine->roll);
	set_shift(machine, schedule->shift);
	make_room(machine);
}

void machine_attach(struct machine *machine, const struct process *process,
		    const struct site *site)
{
	struct process cache = process_cache(process);
	char line[128];
	int length =
		snprintf(line, sizeof(line), "%s /job", site->options ?: "");
	const char *path, *complaint;
	u64 held[PMM_POOLS];

	memset(machine, 0, offsetof(struct machine, samples));
	machine->process = process;
	machine->site = *site;
	machine->random = site->seed;
	machine->anon_pages =
		(u64)(process_pages(process) - process_pages(&cache));
	machine->cache_pages =
		(u64)(process_pages(&cache) + process->stream.left_behind);
	machine->frames = 2 * (u64)process_pages(process);
	held[PMM_CACHE] = machine->cache_pages;
	held[PMM_ALL] = machine->cache_pages + machine->anon_pages;
	complaint = pmm_parse_line(line, length, &machine->options, &path);
	assert(!complaint);
	pmm_estimator_init(&machine->estimator, &machine->options,
			   machine->epochs, site->allowance_ppm, held);
	samples_init(&machine->samples, process, site->seed, site->scattered,
		     machine->estimator.schedule.shift);
	make_room(machine);
	close_round(machine, 0);
}

static void run_fast_scans(struct machine *machine)
{
	struct pmm_schedule *schedule = &machine->estimator.schedule;
	double now = seconds(machine->now_ns),
	       tick = seconds(schedule->tick_ns);
	double weight = ldexp(1, (int)schedule->fast_shift);
	double once = process_touched(machine->process, now, now + tick);
	double twice = process_touched(machine->process, now, now + 2 * tick);
	struct pmm_scan_report scan = {
		.cost_ns = scan_cost_ns(machine),
		.work_ns = schedule->tick_ns,
		.touched = (u64)(once / weight),
		.repeated = (u64)(fmax(2 * once - twice, 0) / weight),
	};

	for (;;) {
		machine->now_ns = pmm_schedule_due(schedule);
		if (pmm_schedule_ends_round(schedule, machine->now_ns))
			return;
		pmm_schedule_scanned(schedule, machine->now_ns, &scan);
		machine->spent_ns += scan.cost_ns;
	}
}

/* What one group does in a round. */
struct visit {
	bool sweeps;
	/* The place at which a sweep begins. */
	double from;
	/* The shares of its pages that it touches at least so often. */
	double once;
	double twice;
};

static struct visit visit_of(const struct process *process,
			     const struct group *group, double from, double to)
{
	double before = group_touches(process, group, from) / group->pages;
	double each = group_touches(process, group, to) / group->pages - before;

	if (group->sweeps)
		return (struct visit){ true, before - floor(before), each,
				       each - 1 };
	return (struct visit){ .once = -expm1(-each),
			       .twice = -expm1(-each) - each * exp(-each) };
}

static void touch_groups(struct machine *machine, double from, double to)
{
	struct pmm_cohorts *cohorts = &machine->estimator.cohorts;
	const struct process *process = machine->process;
	struct samples *samples = &machine->samples;
	struct visit visits[STREAM_GROUP + 1] = {};

	for (int i = 0; i < process->count; i++)
		visits[i] = visit_of(process, &process->groups[i], from, to);
	for (u32 i = 0; i < samples->count; i++) {
		struct sample *sample = &samples->list[i];
		const struct visit *visit = &visits[sample->group];
		double ahead = visit->sweeps ? sample->place - visit->from :
					       chance(&machine->random);

		ahead += ahead < 0;
		if (ahead >= visit->once)
			continue;
		if (!sample->known)
			samples_meet(samples, sample);
		pmm_cohorts_touch(cohorts, &sample->mark, sample->level);
		/* A second call shows that the page is no stream. */
		if (sample->mark.class == PMM_STREAM_PAGE &&
		    ahead < visit->twice)
			pmm_cohorts_touch(cohorts, &sample->mark,
					  sample->level);
	}
	make_room(machine);
}

static void stream_until(struct machine *machine, double time)
{
	u64 end = (u64)(machine->process->stream.rate * time);
	struct sample *sample;

	while ((sample = samples_stream(&machine->samples, end))) {
		pmm_cohorts_touch(&machine->estimator.cohorts, &sample->mark,
				  sample->level);
		make_room(machine);
	}
}

void machine_run_round(struct machine *machine)
{
	u64 began_ns = machine->now_ns;

	run_fast_scans(machine);
	stream_until(machine, seconds((began_ns + machine->now_ns) / 2));
	touch_groups(machine, seconds(began_ns), seconds(machine->now_ns));
	stream_until(machine, seconds(machine->now_ns));
	close_round(machine, machine->now_ns - began_ns);
}

struct pathmm_curve machine_read(struct machine *machine, enum pmm_span span)
{
	struct pmm_evidence *evidence = &machine->evidence;
	const u64 *totals = evidence->curve.totals;
	u32 count;

	memset(evidence, 0, sizeof(*evidence));
	pmm_estimator_read(&machine->estimator, span, evidence);
	count = pmm_bounds(evidence, machine->rows);
	for (u32 i = 0; i < count; i++) {
		const struct pmm_row *row = &machine->rows[i];

		machine->points[i] = (struct pathmm_point){
			.size = row->size * PAGE_BYTES,
			.misses = (double)row->misses,
			.anon = (double)row->anon,
		};
		machine->bounds[i] = (struct pathmm_bound){
			.lower = (double)row->lower,
			.upper = (double)row->upper[PMM_ALL],
			.cache_upper = (double)row->upper[PMM_CACHE],
		};
	}
	return (struct pathmm_curve){
		.points = machine->points,
		.bounds = machine->bounds,
		.count = count,
		.bounded = 1,
		.page_bytes = PAGE_BYTES,
		.resolution_bytes = (u64)PAGE_BYTES << machine->samples.shift,
		.window_ns = totals[PMM_WALL_NS],
		.cpu_ns = totals[PMM_CPU_NS],
		.stack_bytes = evidence->standing.stacked * PAGE_BYTES,
		.active_bytes = evidence->standing.active * PAGE_BYTES,
		.unfound_bytes = evidence->standing.unseen * PAGE_BYTES,
	};
}

struct pathmm_holdings machine_holdings(const struct machine *machine,
					enum pathmm_swap swap)
{
	return (struct pathmm_holdings){
		.swap = swap,
		.backed_bytes = machine->anon_pages * PAGE_BYTES,
		.cache_bytes = held_cache(machine) * PAGE_BYTES,
	};
}
