// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <math.h>
#include <stdio.h>

#include "machine.h"

/* The fixed costs, in checks. */
#define SCAN_IN_CHECKS 30
#define ROUND_IN_CHECKS 200

static double seconds(u64 ns)
{
	return (double)ns / 1e9;
}

static void add_sample(struct machine *machine, u64 index,
		       enum pmm_origin origin)
{
	const struct process *process = machine->process;
	u64 state = index ^ machine->site.seed << 40;
	double place = machine->site.scattered ?
			       chance(&state) * process_pages(process) :
			       (double)index;
	int group = 0;

	while (group + 1 < process->count &&
	       place >= process->groups[group].pages)
		place -= process->groups[group++].pages;
	assert(machine->count <
	       sizeof(machine->samples) / sizeof(struct sample));
	machine->samples[machine->count++] = (struct sample){
		.mark.origin = origin,
		.level = pmm_sample_level(machine->site.seed, index),
		.group = group,
		.place = (float)(place / process->groups[group].pages),
	};
}

/* Those of the present shift whose level is at most @level. */
static void add_samples(struct machine *machine, u32 level,
			enum pmm_origin origin)
{
	u64 pages = (u64)process_pages(machine->process);

	for (u64 run = 0; run < pages; run += 1ULL << machine->shift) {
		u64 index = pmm_sample_pick(machine->site.seed, run,
					    machine->shift);

		if (index < pages &&
		    pmm_sample_level(machine->site.seed, index) <= level)
			add_sample(machine, index, origin);
	}
}

static void set_shift(struct machine *machine, u32 shift)
{
	bool finer = shift < machine->shift;
	u32 kept = 0;

	if (shift == machine->shift)
		return;
	machine->shift = shift;
	pmm_cohorts_set_shift(&machine->estimator.cohorts, shift);
	if (finer)
		add_samples(machine, shift, PMM_NEW);
	for (u32 i = 0; i < machine->count; i++)
		if (machine->samples[i].level >= shift)
			machine->samples[kept++] = machine->samples[i];
	machine->count = kept;
}

static void close_round(struct machine *machine, u64 wall_ns)
{
	struct pmm_estimator *estimator = &machine->estimator;
	struct pmm_schedule *schedule = &estimator->schedule;
	u64 pages = (u64)process_pages(machine->process);
	u64 cost_ns = (u64)(machine->site.check_ns *
			    (machine->count + ROUND_IN_CHECKS));
	struct pmm_scan_report closing = { .closing = true };
	struct pmm_round round = { .held = { pages, 0 },
				   .fleeting = machine->site.fleeting,
				   .frames = 2 * pages,
				   .deepest = 8 * pages,
				   .fragments = 4 };
	struct pmm_situation situation = {
		.allowance_ppm = machine->site.allowance_ppm,
		.samples = machine->count,
		.room = machine->options.samples,
		.shift = machine->shift,
		.fast_samples = pages >> schedule->fast_shift,
		.fast_shift = schedule->fast_shift,
	};

	closing.cost_ns = (u64)(machine->site.check_ns *
				(double)((pages >> schedule->fast_shift) +
					 SCAN_IN_CHECKS));
	machine->spent_ns += cost_ns + closing.cost_ns;
	schedule->round.pass_ns += cost_ns;
	pmm_schedule_scanned(schedule, machine->now_ns, &closing);
	estimator->round.totals[PMM_WALL_NS] = wall_ns;
	estimator->round.totals[PMM_CPU_NS] =
		(u64)((double)wall_ns * machine->site.cpus);
	pmm_roll_begin(&machine->roll, &estimator->cohorts);
	for (u32 i = 0; i < machine->count; i++)
		pmm_roll_call(&machine->roll, machine->samples[i].mark);
	pmm_estimator_close(estimator, &machine->roll, &round, &situation);
	for (u32 i = 0; i < machine->count; i++)
		pmm_roll_renumber(&machine->roll, &machine->samples[i].mark);
	set_shift(machine, schedule->shift);
}

void machine_attach(struct machine *machine, const struct process *process,
		    const struct site *site)
{
	const u64 held[PMM_POOLS] = { (u64)process_pages(process), 0 };
	char line[128];
	int length =
		snprintf(line, sizeof(line), "%s /job", site->options ?: "");
	const char *path, *complaint;

	memset(machine, 0, sizeof(*machine));
	machine->process = process;
	machine->site = *site;
	machine->random = site->seed;
	complaint = pmm_parse_line(line, length, &machine->options, &path);
	assert(!complaint);
	pmm_estimator_init(&machine->estimator, &machine->options,
			   machine->epochs, site->allowance_ppm, held);
	machine->shift = machine->estimator.schedule.shift;
	add_samples(machine, PMM_MAX_SHIFT, PMM_OLD);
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
		.cost_ns = (u64)(machine->site.check_ns *
				 (process_pages(machine->process) / weight +
				  SCAN_IN_CHECKS)),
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

void machine_run_round(struct machine *machine)
{
	const struct process *process = machine->process;
	double from[MAX_GROUPS], each[MAX_GROUPS];
	u64 began_ns = machine->now_ns;

	run_fast_scans(machine);
	for (int i = 0; i < process->count; i++) {
		const struct group *group = &process->groups[i];
		double before =
			group_touches(process, group, seconds(began_ns));

		each[i] = (group_touches(process, group,
					 seconds(machine->now_ns)) -
			   before) /
			  group->pages;
		from[i] = before / group->pages - floor(before / group->pages);
		if (!group->sweeps)
			each[i] = -expm1(-each[i]);
	}
	for (u32 i = 0; i < machine->count; i++) {
		struct sample *sample = &machine->samples[i];
		double ahead = sample->place - from[sample->group];

		if (!process->groups[sample->group].sweeps)
			ahead = chance(&machine->random);
		if (ahead + (ahead < 0) < each[sample->group])
			pmm_cohorts_touch(&machine->estimator.cohorts,
					  &sample->mark, sample->level);
	}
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
		};
	}
	return (struct pathmm_curve){
		.points = machine->points,
		.bounds = machine->bounds,
		.count = count,
		.bounded = 1,
		.page_bytes = PAGE_BYTES,
		.resolution_bytes = (u64)PAGE_BYTES << machine->shift,
		.window_ns = totals[PMM_WALL_NS],
		.cpu_ns = totals[PMM_CPU_NS],
		.stack_bytes = evidence->standing.stacked * PAGE_BYTES,
		.active_bytes = evidence->standing.active * PAGE_BYTES,
		.unfound_bytes = evidence->standing.unseen * PAGE_BYTES,
	};
}
