// SPDX-License-Identifier: GPL-2.0
#include "budget.h"
#include "log.h"
#include "rate.h"
#include "scan.h"
#include "tick.h"
#include "tlb.h"
#include "trace.h"
#include "watch.h"

#define IDLE_AFTER_NS (2 * NSEC_PER_SEC)
#define POLL_NS (100 * NSEC_PER_MSEC)
#define SLOW_TICK_NS (500 * NSEC_PER_MSEC)
#define MAX_POLL_NS (2 * NSEC_PER_SEC)
/* Sweeps may take a third of the allowance, and save up a second of that. */
#define SWEEP_PART 3
#define SWEEP_SAVINGS_NS NSEC_PER_SEC
#define MAX_SWEEP_NS (20 * NSEC_PER_MSEC)

u64 pmm_tick_length(const struct pmm_tracker *tracker)
{
	if (tracker->options.tick_us)
		return (u64)tracker->options.tick_us * NSEC_PER_USEC;
	return tracker->governor.tick_ns;
}

static u64 sweep_allowance(const struct pmm_tracker *tracker, u64 wall_ns)
{
	return wall_ns * pmm_budget_allowance(tracker) / PMM_PPM / SWEEP_PART;
}

void pmm_tick_start(struct pmm_tracker *tracker, u64 now_ns)
{
	struct pmm_pace *pace = &tracker->pace;

	pace->due_ns = now_ns;
	pace->scanned_ns = now_ns - pmm_tick_length(tracker);
	pace->busy_ns = now_ns;
	pace->sweep_credit_ns = sweep_allowance(tracker, SWEEP_SAVINGS_NS);
	WRITE_ONCE(tracker->state, PMM_RUNNING);
}

void pmm_tick_pause(struct pmm_tracker *tracker)
{
	if (tracker->burst.phase == PMM_BURST_OFF)
		pmm_tracker_count_time(tracker, ktime_get_ns());
	pmm_burst_stop(&tracker->burst);
	tracker->governor.bursting = false;
	WRITE_ONCE(tracker->state, PMM_PAUSED);
	WRITE_ONCE(tracker->prompt_after_ns, U64_MAX);
}

void pmm_tick_resume(struct pmm_tracker *tracker)
{
	u64 now_ns = ktime_get_ns();

	if (tracker->state != PMM_PAUSED)
		return;
	pmm_tracker_count_time(tracker, now_ns);
	tracker->uncounted = true;
	pmm_tick_start(tracker, now_ns);
}

static bool has_run(struct pmm_tracker *tracker, u64 now_ns)
{
	struct pmm_pace *pace = &tracker->pace;
	u64 before = pace->polled_cpu_ns;

	pace->polled_ns = now_ns;
	pace->polled_cpu_ns = pmm_usage_cpu(tracker->cgroup).all_ns;
	return pace->polled_cpu_ns != before;
}

/* Returns the time that it took. */
static u64 sweep_on_credit(struct pmm_tracker *tracker, u64 now_ns, u64 wall_ns)
{
	struct pmm_pace *pace = &tracker->pace;
	u64 start_ns, cost_ns, slice_ns;

	pace->sweep_credit_ns =
		min_t(s64, sweep_allowance(tracker, SWEEP_SAVINGS_NS),
		      pace->sweep_credit_ns +
			      sweep_allowance(tracker, wall_ns));
	if (pace->sweep_credit_ns <= 0)
		return 0;
	/* In slices, so that the next scan is not late. */
	slice_ns = min_t(u64, pmm_tick_length(tracker) / 4, MAX_SWEEP_NS);
	start_ns = ktime_get_ns();
	if (!pmm_sweep(tracker, now_ns,
		       start_ns + min_t(u64, pace->sweep_credit_ns, slice_ns)))
		return 0;
	cost_ns = ktime_get_ns() - start_ns;
	/* More than this is time that was stolen from us. */
	pace->sweep_credit_ns -= min(cost_ns, 2 * slice_ns);
	pace->recent_sweep_ns += min(cost_ns, 2 * slice_ns);
	return cost_ns;
}

/* Where this scan's references are being counted, if anywhere. */
static struct pmm_curve *counting_curve(struct pmm_tracker *tracker)
{
	if (!pmm_tracker_counting(tracker))
		return NULL;
	if (tracker->burst.phase == PMM_BURST_MEASURE)
		return &tracker->burst.curve;
	return pmm_history_open(&tracker->history);
}

/* Notes how much of the stack this scan has left in doubt. */
static void count_blur(struct pmm_tracker *tracker,
		       struct pmm_scan_report *report)
{
	struct pmm_curve *curve = counting_curve(tracker);
	struct pmm_stack *stack = &tracker->stack;
	struct pmm_tally tally = tracker->tally;
	u32 start = stack->marks[PMM_MARK_SCAN];
	u64 touched = (pmm_stack_depth(stack, start) -
		       pmm_subset_depth(&tracker->streamed, stack, start)) >>
		      stack->shift;
	/* A reference can be held up by the PAB, and its predecessor too. */
	u64 hidden = 2ULL * pmm_buffer_entries(&tracker->path.pab) +
		     pmm_buffer_entries(&tracker->path.filter);

	if (curve && tally.unordered)
		pmm_curve_blur(curve, (touched + hidden) << stack->shift,
			       tally.unordered << stack->shift);
	/* A system call's place is in doubt only among the accessed bits. */
	if (curve && tally.ordered)
		pmm_curve_blur(curve,
			       (tally.unordered + hidden) << stack->shift,
			       tally.ordered << stack->shift);
	report->touched = tally.ordered > 16 * tally.unordered ?
				  tally.unordered :
				  touched;
	report->repeated = tally.repeated;
	tracker->pace.found_work = stack->next != start;
	tracker->tally = (struct pmm_tally){};
	stack->marks[PMM_MARK_LAST_SCAN] = stack->marks[PMM_MARK_SCAN];
	stack->marks[PMM_MARK_SCAN] = stack->next;
}

static bool is_late(const struct pmm_tracker *tracker,
		    const struct pmm_scan_report *report)
{
	return report->wall_ns > 2 * pmm_tick_length(tracker);
}

/* We were kept from the CPU, and the workload was not. */
static void notice_lateness(struct pmm_tracker *tracker,
			    const struct pmm_scan_report *report)
{
	u64 found = pmm_log_queued();

	if (is_late(tracker, report) &&
	    found << tracker->stack.shift > pmm_tracker_active(tracker) / 3)
		pmm_burst_stumble(&tracker->burst, found);
}

/* Returns the time that went on sweeping. */
static u64 observe(struct pmm_tracker *tracker, u64 now_ns,
		   struct pmm_scan_report *report)
{
	u64 sweep_ns;

	pmm_file_log_replay(tracker);
	pmm_scan(tracker);
	pmm_tlb_send();
	notice_lateness(tracker, report);
	sweep_ns = sweep_on_credit(tracker, now_ns, report->wall_ns);
	pmm_tlb_send();
	pmm_log_flush(tracker);
	pmm_rate_enforce_caps(tracker);
	count_blur(tracker, report);

	tracker->uncounted = false;
	if (tracker->arming && !tracker->nr_behind) {
		pmm_tracker_count_time(tracker, now_ns);
		tracker->arming = false;
	}
	pmm_rate_settle(tracker);
	pmm_trace_wake(tracker);
	return sweep_ns;
}

static void notice_idleness(struct pmm_tracker *tracker, u64 now_ns)
{
	struct pmm_pace *pace = &tracker->pace;

	if (pace->found_work || tracker->arming || tracker->governor.bursting ||
	    (now_ns - pace->polled_ns >= POLL_NS && has_run(tracker, now_ns)))
		pace->busy_ns = now_ns;
	else if (now_ns - pace->busy_ns >= IDLE_AFTER_NS)
		WRITE_ONCE(tracker->state, PMM_IDLE);
}

static void plan_next_scan(struct pmm_tracker *tracker, u64 now_ns)
{
	u64 tick_ns = pmm_tick_length(tracker);
	u64 soonest_ns = tracker->options.tick_us ?
				 tick_ns :
				 tracker->governor.affordable_ns;

	if (tracker->burst.phase == PMM_BURST_REST) {
		tick_ns = max(tick_ns, tracker->burst.rest_ns);
		soonest_ns = 2 * tick_ns;
	} else if (tracker->burst.phase != PMM_BURST_OFF) {
		soonest_ns = tick_ns;
	}
	tracker->pace.due_ns = now_ns + tick_ns;
	WRITE_ONCE(tracker->prompt_after_ns,
		   now_ns + max(tick_ns / 2, soonest_ns * 7 / 8));
}

static bool time_to_govern(struct pmm_tracker *tracker,
			   const struct pmm_scan_report *report, u64 allowance)
{
	struct pmm_burst *burst = &tracker->burst;

	if (burst->phase == PMM_BURST_OFF)
		return pmm_governor_observe(&tracker->governor, report,
					    allowance);
	/* A late scan says nothing about the tick. */
	if (burst->phase != PMM_BURST_REST &&
	    (!is_late(tracker, report) || !tracker->governor.round.scans))
		pmm_governor_observe(&tracker->governor, report, allowance);
	return pmm_burst_advance(burst, report, tracker->stack.shift);
}

/* If so, what slow scans counted would hold the floor up for long. */
static bool window_is_blurred(const struct pmm_tracker *tracker)
{
	const struct pmm_history *history = &tracker->history;
	u64 tolerated = pmm_tracker_active(tracker) / 4;

	for (u32 i = 0; i < history->nr_epochs; i++)
		if (pmm_curve_floor(&history->epochs[i]) > tolerated)
			return true;
	return false;
}

static void govern(struct pmm_tracker *tracker, u64 now_ns,
		   const struct pmm_scan_report *report)
{
	struct pmm_governor *governor = &tracker->governor;
	struct pmm_history *history = &tracker->history;
	struct pmm_burst *burst = &tracker->burst;

	if (burst->phase != PMM_BURST_OFF) {
		pmm_burst_finish(burst, pmm_history_open(history),
				 governor->tick_ns, governor->affordable_ns);
		pmm_tracker_count_time(tracker, now_ns);
	}
	tracker->memory = pmm_usage_memory(tracker->cgroup);
	pmm_rate_govern(tracker);
	pmm_watch_review(tracker, now_ns);
	if (!governor->bursting) {
		pmm_burst_stop(burst);
	} else if (burst->phase == PMM_BURST_OFF) {
		pmm_tracker_count_time(tracker, now_ns);
		if (window_is_blurred(tracker))
			for (u32 i = 0; i < history->nr_epochs; i++)
				pmm_history_advance(history);
		pmm_burst_start(burst, report->touched);
	}
}

static u64 scan_turn(struct pmm_tracker *tracker, u64 now_ns, u64 overhead_ns)
{
	struct pmm_pace *pace = &tracker->pace;
	struct pmm_scan_report report = { .wall_ns =
						  now_ns - pace->scanned_ns };
	u64 allowance = pmm_budget_allowance(tracker);
	u64 sweep_ns, end_ns;

	pace->scanned_ns = now_ns;
	sweep_ns = observe(tracker, now_ns, &report);
	pace->scans++;
	notice_idleness(tracker, now_ns);

	end_ns = ktime_get_ns();
	report.cost_ns = end_ns - now_ns - sweep_ns + overhead_ns;
	if (pace->displacing)
		report.stalled_ns =
			(report.cost_ns + sweep_ns) / max(pace->busy_cpus, 1U);
	allowance -= min(pace->sweep_ppm, allowance / SWEEP_PART);
	if (time_to_govern(tracker, &report, allowance)) {
		govern(tracker, now_ns, &report);
		end_ns = ktime_get_ns();
	}
	plan_next_scan(tracker, now_ns);
	return end_ns;
}

static u64 poll_turn(struct pmm_tracker *tracker, u64 now_ns)
{
	/* Less often when there are many; together, to share a wakeup. */
	u64 poll_ns = POLL_NS * min(1 + pmm_nr_trackers / 16, 10U);
	u64 end_ns = ktime_get_ns();
	/* A poll is dear if the cgroup has thousands of descendants. */
	u64 paid_ns = (end_ns - now_ns) * PMM_PPM / READ_ONCE(pmm_budget_ppm);

	tracker->pace.due_ns =
		roundup(end_ns + min_t(u64, paid_ns, MAX_POLL_NS), poll_ns);
	return end_ns;
}

/*
 * At a slow tick the governor learns slowly, and its own work weighs as much as
 * the scan. So each turn is paid for in full before the next.
 */
static void pay_for_turn(struct pmm_tracker *tracker, u64 now_ns, u64 cost_ns)
{
	u64 tick_ns = pmm_tick_length(tracker);
	u64 paid_ns = cost_ns * PMM_PPM / pmm_budget_allowance(tracker);

	if (tick_ns < SLOW_TICK_NS || paid_ns <= tick_ns ||
	    tracker->options.tick_us)
		return;
	tracker->pace.due_ns = now_ns + min(paid_ns, 8 * tick_ns);
	WRITE_ONCE(tracker->prompt_after_ns, tracker->pace.due_ns);
}

u64 pmm_tick(struct pmm_tracker *tracker, u64 now_ns, u64 overhead_ns)
{
	struct pmm_totals *epoch = &pmm_history_open(&tracker->history)->totals;
	bool prompted = READ_ONCE(tracker->prompted);
	u64 end_ns;

	/* In bursts, time is credited with the counts, a cycle at a time. */
	if (tracker->burst.phase == PMM_BURST_OFF &&
	    epoch->wall_ns + now_ns - tracker->counted_ns >=
		    (u64)tracker->options.epoch_ms * NSEC_PER_MSEC)
		pmm_tracker_count_time(tracker, now_ns);
	if (tracker->state == PMM_IDLE &&
	    (prompted || !kfifo_is_empty(&tracker->file_log.events) ||
	     has_run(tracker, now_ns)))
		pmm_tick_start(tracker, now_ns);

	if (tracker->state == PMM_IDLE) {
		end_ns = poll_turn(tracker, now_ns);
	} else {
		tracker->pace.overflow_scans += prompted;
		end_ns = scan_turn(tracker, now_ns, overhead_ns);
		pay_for_turn(tracker, now_ns, end_ns - now_ns + overhead_ns);
	}
	WRITE_ONCE(tracker->prompted, false);
	pmm_budget_charge(tracker, end_ns - now_ns + overhead_ns);
	return end_ns;
}
