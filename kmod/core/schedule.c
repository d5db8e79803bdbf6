// SPDX-License-Identifier: GPL-2.0
#include "schedule.h"
#include "sample.h"

/* The slow tier keeps at least half so many samples, whatever they cost. */
#define LEAST_SAMPLE_LIMIT 512
/* Apart from its samples, a round costs about as much as so many more. */
#define ROUND_IN_SAMPLES 512
/* Hopeful, since giving samples up loses no evidence and adding some does. */
#define FIRST_SAMPLE_NS (500 * 1024ULL)
/* It gives samples up rather than take more of the allowance than this. */
#define SLOW_QUARTERS 3
/* A sweep also looks for new pages, and costs so many times a plain check. */
#define SWEEP_IN_CHECKS 3
#define ROUNDS_PER_EPOCH 8
#define ROUNDS_PER_WINDOW 3
/* A page that comes and goes within a round is missed, so few must. */
#define ROUNDS_PER_TURNOVER 4

#define FAST_SAMPLES 96
#define SCANS_PER_ACTIVE_SET 10
#define FIRST_TICK_NS (4 * PMM_MS)
#define MIN_TICK_NS PMM_MS
/* Predictions and recordings want ticks no longer than this, and bear four times it. */
#define MAX_WANTED_TICK_NS (50 * PMM_MS)
/* Scans closer than so many times their cost change what they measure. */
#define MIN_TICK_IN_SCANS 6
/* So many scans of a burst restore the order, but no more than half of them. */
#define MAX_WARM_UP_SCANS 16

static u32 halvings(u64 samples, u64 limit)
{
	u32 steps = 0;

	while (samples >> steps > limit)
		steps++;
	return steps;
}

static u64 shortest_round(const struct pmm_options *options)
{
	return pmm_max(options->epoch_ms * PMM_MS / ROUNDS_PER_EPOCH,
		       options->tick_us * 1000ULL);
}

static u64 longest_round(const struct pmm_options *options)
{
	return options->epoch_ms * PMM_MS * options->epochs / ROUNDS_PER_WINDOW;
}

static u64 samples_for(u64 round_ns, u64 allowance_ppm, u64 sample_ns,
		       u64 by_calls, u64 room)
{
	u64 credit_ns =
		pmm_scale(round_ns, allowance_ppm * SLOW_QUARTERS, 4 * PMM_PPM);
	u64 samples = pmm_excess(pmm_scale(credit_ns, 1024, sample_ns),
				 ROUND_IN_SAMPLES);

	return pmm_clamp(pmm_min(samples, by_calls), LEAST_SAMPLE_LIMIT, room);
}

static u64 affordable_tick(const struct pmm_schedule *schedule)
{
	return pmm_scale(schedule->scan_ns, PMM_PPM, schedule->fast_ppm);
}

static u64 full_credit(const struct pmm_schedule *schedule)
{
	return pmm_scale(schedule->round_ns, schedule->fast_ppm, PMM_PPM);
}

static u64 burst_tick(const struct pmm_schedule *schedule)
{
	return pmm_max(schedule->needed_ns,
		       schedule->scan_ns * MIN_TICK_IN_SCANS);
}

static void set_tick(struct pmm_schedule *schedule)
{
	u64 tick_ns = pmm_max(schedule->wanted_ns, affordable_tick(schedule));

	if (schedule->options->tick_us)
		schedule->tick_ns = schedule->options->tick_us * 1000ULL;
	else if (schedule->bursting)
		schedule->tick_ns =
			pmm_min(burst_tick(schedule), schedule->round_ns);
	else
		schedule->tick_ns = pmm_min(tick_ns, schedule->round_ns);
}

void pmm_schedule_init(struct pmm_schedule *schedule,
		       const struct pmm_options *options, u64 allowance_ppm,
		       u64 pages)
{
	u64 limit = samples_for(longest_round(options), allowance_ppm,
				FIRST_SAMPLE_NS, PMM_HUGE, options->samples);

	schedule->options = options;
	schedule->sample_limit = options->rate ? PMM_HUGE : limit;
	schedule->shift = options->rate ?
				  pmm_log2(options->rate) :
				  halvings(pages, schedule->sample_limit);
	schedule->shift = pmm_min(schedule->shift, PMM_MAX_SHIFT);
	schedule->fast_shift = schedule->shift;
	if (!options->rate)
		schedule->fast_shift =
			pmm_clamp(halvings(pages, 2ULL * FAST_SAMPLES),
				  schedule->shift, PMM_MAX_SHIFT);
	schedule->fast_limit = PMM_HUGE;
	schedule->check_ns = FIRST_SAMPLE_NS;
	schedule->needed_ns = FIRST_TICK_NS;
	schedule->wanted_ns = FIRST_TICK_NS;
	schedule->round_ns = shortest_round(options);
	set_tick(schedule);
	schedule->hungry = true;
}

void pmm_schedule_begin(struct pmm_schedule *schedule, u64 now_ns)
{
	schedule->began_ns = now_ns;
	schedule->scanned_ns = now_ns;
	schedule->credit_ns = full_credit(schedule);
	schedule->warm_up_scans = MAX_WARM_UP_SCANS;
	memset(&schedule->round, 0, sizeof(schedule->round));
}

u64 pmm_schedule_due(const struct pmm_schedule *schedule)
{
	u64 end_ns = schedule->began_ns + schedule->round_ns;
	u64 next_ns = schedule->scanned_ns + schedule->tick_ns;

	if (schedule->options->tick_us)
		return next_ns;
	return pmm_schedule_rests(schedule) ||
			       pmm_schedule_ends_round(schedule, next_ns) ?
		       end_ns :
		       next_ns;
}

u64 pmm_schedule_soonest(const struct pmm_schedule *schedule)
{
	u64 gap_ns = pmm_max(schedule->tick_ns / 2, affordable_tick(schedule));

	if (schedule->bursting || schedule->options->tick_us ||
	    gap_ns >= schedule->tick_ns)
		return PMM_HUGE;
	return schedule->scanned_ns + gap_ns;
}

bool pmm_schedule_ends_round(const struct pmm_schedule *schedule, u64 now_ns)
{
	return now_ns + schedule->tick_ns / 2 >=
	       schedule->began_ns + schedule->round_ns;
}

static bool is_timely(const struct pmm_schedule *schedule, u64 now_ns)
{
	return !schedule->bursting ||
	       (schedule->credit_ns &&
		now_ns - schedule->scanned_ns <= 2 * schedule->tick_ns);
}

bool pmm_schedule_counts(const struct pmm_schedule *schedule, u64 now_ns)
{
	/* After a burst that measured nothing, one blurred scan is all there is. */
	if (pmm_schedule_rests(schedule))
		return !schedule->round.measured_ns;
	return is_timely(schedule, now_ns) &&
	       !(schedule->bursting && schedule->disorder &&
		 schedule->warm_up_scans);
}

/* An outlier is mostly time stolen by an interrupt or a hypervisor. */
static void learn_scan(struct pmm_schedule *schedule, u64 cost_ns)
{
	u64 mean_ns = schedule->scan_ns ?: cost_ns;

	schedule->scan_ns = (3 * mean_ns + pmm_min(cost_ns, 8 * mean_ns)) / 4;
}

void pmm_schedule_scanned(struct pmm_schedule *schedule, u64 now_ns,
			  const struct pmm_scan_report *scan)
{
	u64 wall_ns = now_ns - schedule->scanned_ns;

	if (pmm_schedule_counts(schedule, now_ns)) {
		schedule->round.measured_ns += scan->work_ns;
	} else if (is_timely(schedule, now_ns)) {
		/* After as many references as were in doubt, a loop has come round. */
		schedule->disorder =
			pmm_excess(schedule->disorder, scan->touched);
		schedule->warm_up_scans--;
		if (schedule->credit_ns < full_credit(schedule) / 2)
			schedule->warm_up_scans = 0;
	}
	if (scan->closing)
		schedule->round.pass_ns += scan->cost_ns;
	if (!scan->closing || !(schedule->round.scans || schedule->bursting))
		learn_scan(schedule, scan->cost_ns);
	if (is_timely(schedule, now_ns)) {
		schedule->round.wall_ns += wall_ns;
		schedule->round.scans++;
		schedule->round.touched += scan->touched;
		schedule->round.touched_squared +=
			scan->touched * scan->touched;
		schedule->round.repeated += scan->repeated;
	} else {
		schedule->disorder = scan->touched;
	}
	schedule->credit_ns = pmm_excess(schedule->credit_ns, scan->cost_ns);
	if (schedule->credit_ns < scan->cost_ns)
		schedule->credit_ns = 0;
	schedule->scanned_ns = now_ns;
	set_tick(schedule);
}

/* Returns what 1024 samples cost, less a rise that may have been stolen time. */
static u64 learn_round(struct pmm_schedule *schedule, u64 samples)
{
	u64 sweep_ns = schedule->round.sweep_ns, before_ns = schedule->check_ns;
	u64 check_ns = schedule->round.pass_ns + sweep_ns / SWEEP_IN_CHECKS + 1;

	samples += ROUND_IN_SAMPLES;
	sweep_ns -= sweep_ns / SWEEP_IN_CHECKS;
	schedule->check_ns = pmm_scale(check_ns, 1024, samples) + 1;
	schedule->search_ns =
		(schedule->search_ns * 7 + pmm_scale(sweep_ns, 1024, samples)) /
		8;
	return pmm_clamp(before_ns, schedule->check_ns * 2 / 3,
			 schedule->check_ns) +
	       schedule->search_ns;
}

static u64 sample_cost(const struct pmm_schedule *schedule)
{
	return schedule->check_ns + schedule->search_ns;
}

/*
 * Samples go only when @check_ns says so, since their evidence goes with them.
 * Returns those that the slow tier will have.
 */
static u64 plan_samples(struct pmm_schedule *schedule,
			const struct pmm_situation *now, u64 longest_ns,
			u64 calls_ppm, u64 check_ns)
{
	u64 by_calls =
		pmm_scale(now->samples + 1, now->allowance_ppm, 3 * calls_ppm);
	u64 most = samples_for(longest_ns, now->allowance_ppm, check_ns,
			       by_calls, now->room);
	u64 easy = samples_for(longest_ns,
			       now->allowance_ppm * 2 / SLOW_QUARTERS,
			       sample_cost(schedule), by_calls, now->room);
	u32 least = pmm_log2(schedule->options->rate | 1), steps;

	if (schedule->options->rate) {
		most = now->room;
		easy = now->room;
	}
	schedule->sample_limit = 2 * most;
	steps = halvings(now->samples, most);
	if (now->flooded && !schedule->options->rate)
		steps = pmm_max(steps, 1);
	schedule->shift = pmm_min(now->shift + steps, PMM_MAX_SHIFT);
	/* With a margin, or the next few pages would undo it. */
	if (steps || now->samples * 9 > easy * 4 || now->shift <= least)
		return now->samples >> steps;
	schedule->shift--;
	return 2 * now->samples;
}

static void plan_slow(struct pmm_schedule *schedule,
		      const struct pmm_situation *now)
{
	u64 wall_ns = schedule->scanned_ns - schedule->began_ns + 1;
	u64 calls_ppm = pmm_scale(schedule->round.calls_ns, PMM_PPM, wall_ns);
	u64 ppm =
		now->allowance_ppm - pmm_min(calls_ppm, now->allowance_ppm / 3);
	u64 shortest_ns = shortest_round(schedule->options), cost_ns;
	u64 longest_ns =
		pmm_clamp(pmm_scale(wall_ns, now->frames,
				    ROUNDS_PER_TURNOVER * now->turnover),
			  shortest_ns, longest_round(schedule->options));
	u64 check_ns = now->atypical ? sample_cost(schedule) :
				       learn_round(schedule, now->samples);
	u64 samples =
		plan_samples(schedule, now, longest_ns, calls_ppm, check_ns);

	cost_ns = pmm_scale(sample_cost(schedule), samples + ROUND_IN_SAMPLES,
			    1024);
	schedule->round_ns =
		pmm_min(pmm_scale(cost_ns, 2 * PMM_PPM, now->allowance_ppm),
			longest_ns);
	schedule->round_ns =
		pmm_max(schedule->round_ns,
			pmm_max(pmm_scale(cost_ns, PMM_PPM, ppm), shortest_ns));
	schedule->fast_ppm = pmm_excess(ppm, pmm_scale(cost_ns, PMM_PPM,
						       schedule->round_ns));
	schedule->hungry = schedule->round_ns > shortest_ns;
}

/*
 * Pages that every scan finds are a hot set that no scan may see into, so they
 * count on neither side. If they are most pages, scans were far too slow.
 */
static void choose_tick(struct pmm_schedule *schedule, u64 active)
{
	u64 touched = schedule->round.touched, tick_ns, typical, hot;

	/* A quiet round says nothing about the next busy one. */
	if (!touched)
		return;
	tick_ns = schedule->round.wall_ns / schedule->round.scans;
	/* Weighted by references, so that busy spells count in full. */
	typical = schedule->round.touched_squared / touched;
	hot = pmm_min(pmm_scale(typical, schedule->round.repeated, touched),
		      typical);
	if (hot > active / 2)
		tick_ns = pmm_min(tick_ns / SCANS_PER_ACTIVE_SET / 2,
				  schedule->needed_ns);
	else
		tick_ns = pmm_scale(tick_ns, active - hot,
				    SCANS_PER_ACTIVE_SET * (typical - hot));
	schedule->needed_ns = pmm_max(tick_ns, MIN_TICK_NS);
	schedule->wanted_ns = pmm_min(schedule->needed_ns, MAX_WANTED_TICK_NS);
}

static void plan_fast(struct pmm_schedule *schedule,
		      const struct pmm_situation *now)
{
	u64 affordable_ns = affordable_tick(schedule), wanted_ns;
	u64 coarsest = pmm_log2(now->active / FAST_SAMPLES | 1);
	u64 shift = now->fast_shift;

	choose_tick(schedule, now->active >> shift);
	wanted_ns =
		schedule->options->tick_us ?
			PMM_HUGE / 4 :
			pmm_min(schedule->needed_ns, 4 * MAX_WANTED_TICK_NS);
	if (affordable_ns < wanted_ns / 3)
		shift = pmm_excess(shift,
				   halvings(wanted_ns / 3, affordable_ns));
	else
		shift += halvings(affordable_ns, wanted_ns * 3 / 2);
	/* Some slack, so that it does not follow the noise in @now->active. */
	if (shift > coarsest)
		shift = now->fast_shift == coarsest + 1 &&
					now->active >> now->fast_shift >=
						FAST_SAMPLES * 3 / 4 ?
				now->fast_shift :
				coarsest;
	schedule->fast_shift =
		schedule->options->rate ?
			schedule->shift :
			pmm_clamp(shift, schedule->shift, PMM_MAX_SHIFT);
	schedule->fast_limit =
		pmm_max(4 * now->fast_samples << (now->fast_shift -
						  pmm_min(schedule->fast_shift,
							  now->fast_shift)),
			LEAST_SAMPLE_LIMIT);
	if (schedule->options->rate || schedule->options->tick_us)
		schedule->fast_limit = PMM_HUGE;
	schedule->hungry |= affordable_ns * 3 > wanted_ns;
}

void pmm_schedule_plan(struct pmm_schedule *schedule,
		       const struct pmm_situation *situation)
{
	plan_slow(schedule, situation);
	plan_fast(schedule, situation);
	pmm_schedule_begin(schedule, schedule->scanned_ns);
	schedule->bursting =
		!situation->unbroken && !schedule->options->tick_us &&
		affordable_tick(schedule) / 3 > schedule->needed_ns / 2;
	set_tick(schedule);
}
