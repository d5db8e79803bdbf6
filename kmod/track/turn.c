// SPDX-License-Identifier: GPL-2.0
#include "../source/scan.h"
#include "../source/tlb.h"
#include "round.h"
#include "turn.h"

#define IDLE_AFTER_NS (2 * NSEC_PER_SEC)
#define POLL_NS (100 * NSEC_PER_MSEC)
#define MAX_POLL_NS (2 * NSEC_PER_SEC)
/* A pass goes in slices, so that neither a scan nor another cgroup waits long. */
#define MIN_SLICE_NS NSEC_PER_MSEC
#define MAX_SLICE_NS (10 * NSEC_PER_MSEC)

static void run(struct pmm_tracker *tracker, u64 now_ns)
{
	tracker->pace.state = PMM_RUNNING;
	tracker->pace.busy_ns = now_ns;
	pmm_schedule_begin(&tracker->estimator.schedule, now_ns);
	pmm_budget_settle(&tracker->account, 0, true);
}

static void begin_pass(struct pmm_tracker *tracker)
{
	tracker->pace.passing = true;
	pmm_source_begin_pass(&tracker->source);
}

void pmm_turn_start(struct pmm_tracker *tracker)
{
	WRITE_ONCE(tracker->source.paused, false);
	pmm_round_restart(tracker);
	run(tracker, tracker->books.ended_ns);
	begin_pass(tracker);
	tracker->pace.due_ns = 0;
}

void pmm_turn_end_round(struct pmm_tracker *tracker)
{
	if (tracker->pace.state != PMM_RUNNING || tracker->pace.passing)
		return;
	begin_pass(tracker);
	tracker->pace.due_ns = 0;
}

void pmm_turn_pause(struct pmm_tracker *tracker)
{
	tracker->pace.state = PMM_PAUSED;
	pmm_budget_settle(&tracker->account, PMM_HUGE, false);
	WRITE_ONCE(tracker->source.paused, true);
	WRITE_ONCE(tracker->source.prompt.after_ns, U64_MAX);
}

/* A little early, if that saves a wakeup of its own. */
static bool is_near(const struct pmm_tracker *tracker, u64 now_ns, u64 due_ns)
{
	return now_ns + tracker->estimator.schedule.tick_ns / 8 >= due_ns;
}

bool pmm_turn_is_due(struct pmm_tracker *tracker, u64 now_ns)
{
	return is_near(tracker, now_ns, tracker->pace.due_ns) ||
	       READ_ONCE(tracker->source.prompt.raised) ||
	       pmm_file_log_urgent(&tracker->source.file_log);
}

/* Returns the time since *@clock_ns, with what other CPUs spent on flushes. */
static u64 lap(struct pmm_tracker *tracker, u64 *clock_ns, u64 overhead_ns)
{
	u64 start_ns = *clock_ns, cost_ns = overhead_ns + pmm_tlb_send();

	*clock_ns = ktime_get_ns();
	cost_ns += *clock_ns - start_ns;
	pmm_budget_charge(&tracker->account, cost_ns);
	return cost_ns;
}

/* Returns true when the pass is complete. */
static bool pass_slice(struct pmm_tracker *tracker, u64 *clock_ns)
{
	struct pmm_schedule *schedule = &tracker->estimator.schedule;
	u32 sweep_steps = tracker->source.spaces.sweep_steps;
	u64 slice_ns = pmm_schedule_rests(schedule) ? MAX_SLICE_NS :
						      schedule->tick_ns / 2;
	u64 cost_ns;

	tracker->pace.passing =
		!pmm_source_pass(&tracker->source, tracker->fast.stack.shift,
				 *clock_ns + pmm_clamp(slice_ns, MIN_SLICE_NS,
						       MAX_SLICE_NS));
	cost_ns = lap(tracker, clock_ns, 0);
	if (tracker->source.spaces.sweep_steps == sweep_steps) {
		schedule->round.pass_ns += cost_ns;
	} else {
		schedule->round.sweep_ns += cost_ns;
		tracker->account.recent_sweep_ns += cost_ns;
	}
	return !tracker->pace.passing;
}

static void scan(struct pmm_tracker *tracker, u64 *clock_ns, u64 overhead_ns,
		 bool closing)
{
	struct pmm_scan scan = { .fast_shift = tracker->fast.stack.shift,
				 .thorough = closing,
				 .busy = tracker->pace.found_work };
	struct pmm_scan_report report = { .closing = closing };
	u64 start_ns = *clock_ns, flush_ns;

	if (tracker->estimator.schedule.bursting || closing) {
		u64 cpu_ns = pmm_usage_cpu(pmm_cgroup_of(tracker)).all_ns;

		report.work_ns =
			pmm_excess(cpu_ns, tracker->pace.scanned_cpu_ns);
		tracker->pace.scanned_cpu_ns = cpu_ns;
	}
	pmm_scan_fast(&tracker->source.spaces, &scan);
	/* Soon, since a touch through a stale TLB entry is lost. */
	flush_ns = pmm_tlb_send();
	pmm_fast_flush(&tracker->fast);
	pmm_fast_end_scan(&tracker->fast, &report);
	tracker->pace.found_work = report.touched;
	tracker->pace.scans++;
	report.cost_ns = lap(tracker, clock_ns, overhead_ns + flush_ns);
	pmm_schedule_scanned(&tracker->estimator.schedule, start_ns, &report);
}

static void close_round(struct pmm_tracker *tracker, u64 *clock_ns)
{
	struct pmm_schedule *schedule = &tracker->estimator.schedule;
	u32 shift = tracker->source.samples.shift + tracker->fast.stack.shift;
	u64 now_ns = schedule->scanned_ns, cost_ns;

	if (pmm_round_close(tracker, now_ns))
		tracker->pace.busy_ns = now_ns;
	else if (now_ns - tracker->pace.busy_ns >= IDLE_AFTER_NS)
		tracker->pace.state = PMM_IDLE;
	cost_ns = lap(tracker, clock_ns, 0);
	/* What a change of rate costs says nothing of the rounds to come. */
	if (shift == tracker->source.samples.shift + tracker->fast.stack.shift)
		schedule->round.pass_ns += cost_ns;
}

static void work(struct pmm_tracker *tracker, u64 *clock_ns, u64 overhead_ns,
		 bool prompted)
{
	struct pmm_schedule *schedule = &tracker->estimator.schedule;
	struct pmm_fast *fast = &tracker->fast;
	bool due = prompted ||
		   is_near(tracker, *clock_ns, pmm_schedule_due(schedule));
	bool closing = false;

	fast->curve = pmm_schedule_counts(schedule, *clock_ns) ?
			      &tracker->estimator.round :
			      NULL;
	if (fast->trace)
		fast->trace->time_ns = *clock_ns;
	if (pmm_file_log_pending(&tracker->source.file_log)) {
		pmm_source_replay(&tracker->source);
		schedule->round.calls_ns += lap(tracker, clock_ns, 0);
	}
	if (tracker->pace.passing)
		due = !pmm_schedule_rests(schedule) &&
		      is_near(tracker, *clock_ns,
			      schedule->scanned_ns + schedule->tick_ns);
	else if (due && pmm_schedule_ends_round(schedule, *clock_ns))
		begin_pass(tracker);
	if (tracker->pace.passing)
		closing = pass_slice(tracker, clock_ns);

	if (closing || (due && !pmm_schedule_rests(schedule))) {
		tracker->pace.overflow_scans += prompted;
		scan(tracker, clock_ns, overhead_ns, closing);
	} else {
		pmm_fast_flush(fast);
		*(tracker->pace.passing ? &schedule->round.pass_ns :
					  &schedule->round.calls_ns) +=
			lap(tracker, clock_ns, overhead_ns);
	}
	if (closing)
		close_round(tracker, clock_ns);
	pmm_trace_wake(fast->trace);
	tracker->pace.due_ns =
		tracker->pace.passing ? 0 : pmm_schedule_due(schedule);
	WRITE_ONCE(tracker->source.prompt.after_ns,
		   tracker->pace.state == PMM_IDLE ?
			   0 :
			   pmm_schedule_soonest(schedule));
}

/* Returns true if the cgroup is still idle. */
static bool poll(struct pmm_tracker *tracker, u64 *clock_ns, u64 overhead_ns)
{
	/* Less often when there are many; together, to share a wakeup. */
	u64 poll_ns = POLL_NS * min(1 + pmm_nr_trackers / 16, 10U), paid_ns;

	if (pmm_file_log_pending(&tracker->source.file_log) ||
	    pmm_usage_cpu(pmm_cgroup_of(tracker)).all_ns !=
		    tracker->books.cpu.all_ns)
		return false;
	pmm_round_idle(tracker, *clock_ns);
	/* A poll is dear if the cgroup has thousands of descendants. */
	paid_ns = lap(tracker, clock_ns, overhead_ns) * PMM_PPM /
		  READ_ONCE(pmm_budget_ppm);
	tracker->pace.due_ns =
		roundup(*clock_ns + min_t(u64, paid_ns, MAX_POLL_NS), poll_ns);
	return true;
}

u64 pmm_turn(struct pmm_tracker *tracker, u64 now_ns, u64 overhead_ns)
{
	bool prompted = READ_ONCE(tracker->source.prompt.raised);

	if (tracker->pace.state == PMM_IDLE &&
	    (prompted || !poll(tracker, &now_ns, overhead_ns)))
		run(tracker, now_ns);
	if (tracker->pace.state == PMM_RUNNING)
		work(tracker, &now_ns, overhead_ns, prompted);
	WRITE_ONCE(tracker->source.prompt.raised, false);
	return now_ns;
}
