// SPDX-License-Identifier: GPL-2.0
#include <linux/irq_work.h>
#include <linux/kthread.h>
#include <linux/sched/cputime.h>

#include "budget.h"
#include "census.h"
#include "counter.h"
#include "hooks.h"
#include "sampler.h"
#include "tick.h"

#define NEVER U64_MAX
/* The census may take this part of the budget. */
#define CENSUS_PART 10
#define MAX_CENSUS_GAP_NS NSEC_PER_SEC
#define FLOOD_GRACE 3

static struct task_struct *thread;
/* Set by anyone, cleared by the thread. */
static bool woken;
static bool census_wanted;

/**
 * struct rounds - what the thread keeps from one round to the next
 * @census_after_ns: the earliest time for another census
 * @runtime_ns: the thread's CPU time when the last round began
 * @turns_ns: the time that the turns of that round took
 * @turns: their number
 * @overhead_ns: running mean of the CPU time outside the turns, for each turn:
 *	sleeping, waking and the census
 */
struct rounds {
	u64 census_after_ns;
	u64 runtime_ns;
	u64 turns_ns;
	u64 turns;
	u64 overhead_ns;
};

static void wake_thread(struct irq_work *work)
{
	wake_up_process(thread);
}

static DEFINE_IRQ_WORK(wakeup, wake_thread);

void pmm_sampler_wake(void)
{
	WRITE_ONCE(woken, true);
	irq_work_queue(&wakeup);
}

void pmm_sampler_ask_census(void)
{
	if (READ_ONCE(census_wanted))
		return;
	WRITE_ONCE(census_wanted, true);
	pmm_sampler_wake();
}

static void learn_overhead(struct rounds *rounds)
{
	u64 runtime_ns = READ_ONCE(current->se.sum_exec_runtime);
	u64 spent_ns = runtime_ns - rounds->runtime_ns, each_ns;

	if (!rounds->turns)
		return;
	each_ns = (spent_ns - min(spent_ns, rounds->turns_ns)) / rounds->turns;
	/* As in the governor: an outlier is mostly stolen time. */
	each_ns = min(each_ns, 4 * rounds->overhead_ns + 10 * NSEC_PER_USEC);
	rounds->overhead_ns = (rounds->overhead_ns * 15 + each_ns) / 16;
	rounds->runtime_ns = runtime_ns;
	rounds->turns_ns = 0;
	rounds->turns = 0;
}

/* Returns the time at its end. */
static u64 take_census(struct rounds *rounds, u64 now_ns)
{
	u64 end_ns, gap_ns;

	/* Cleared first: a fork that this census misses asks for the next. */
	smp_store_mb(census_wanted, false);
	if (!pmm_census_take())
		WRITE_ONCE(census_wanted, true);
	end_ns = ktime_get_ns();
	gap_ns = (end_ns - now_ns + rounds->overhead_ns) * CENSUS_PART *
		 PMM_PPM / READ_ONCE(pmm_budget_ppm);
	rounds->census_after_ns =
		end_ns + min_t(u64, gap_ns, MAX_CENSUS_GAP_NS);
	return end_ns;
}

static bool is_due(struct pmm_tracker *tracker, u64 now_ns)
{
	/* A little early, if that saves a wakeup of its own. */
	if (now_ns + pmm_tick_length(tracker) / 8 >= tracker->pace.due_ns ||
	    READ_ONCE(tracker->prompted))
		return true;
	/* A flood of system calls gets some grace, and is then sampled less. */
	return pmm_file_log_urgent(&tracker->file_log) &&
	       tracker->pace.spent_ppm <=
		       FLOOD_GRACE * pmm_budget_allowance(tracker);
}

/* Returns when the next round is due. */
static u64 run_round(struct rounds *rounds, bool *any_running)
{
	u64 now_ns = ktime_get_ns(), next_ns = NEVER;
	struct pmm_tracker *tracker;

	learn_overhead(rounds);
	pmm_budget_share(now_ns);
	pmm_file_hooks_audit(now_ns);
	if (READ_ONCE(census_wanted) && now_ns >= rounds->census_after_ns)
		now_ns = take_census(rounds, now_ns);
	if (READ_ONCE(census_wanted))
		next_ns = rounds->census_after_ns;

	list_for_each_entry(tracker, &pmm_trackers, link) {
		if (tracker->state == PMM_PAUSED)
			continue;
		if (is_due(tracker, now_ns)) {
			u64 end_ns =
				pmm_tick(tracker, now_ns, rounds->overhead_ns);

			rounds->turns_ns += end_ns - now_ns;
			rounds->turns++;
			now_ns = end_ns;
			cond_resched();
		}
		next_ns = min(next_ns, tracker->pace.due_ns);
		*any_running |= tracker->state == PMM_RUNNING;
	}
	/* However late we are, others get a turn at the lock and the CPU. */
	return max(next_ns, now_ns + 100 * NSEC_PER_USEC);
}

static void sleep_until(u64 wake_ns)
{
	ktime_t expiry = ns_to_ktime(wake_ns);

	set_current_state(TASK_IDLE);
	if (!READ_ONCE(woken) && !kthread_should_stop())
		schedule_hrtimeout(wake_ns == NEVER ? NULL : &expiry,
				   HRTIMER_MODE_ABS);
	__set_current_state(TASK_RUNNING);
}

static int sampler(void *unused)
{
	struct rounds rounds = {};

	/* It runs little, but should be on time, and not doze off in a lock. */
	set_user_nice(current, MIN_NICE);
	while (!kthread_should_stop()) {
		bool any_running = false;
		u64 next_ns;

		/* Cleared before any of the reasons for waking is read. */
		smp_store_mb(woken, false);
		mutex_lock(&pmm_lock);
		next_ns = run_round(&rounds, &any_running);
		mutex_unlock(&pmm_lock);
		pmm_counter_run(any_running);
		sleep_until(next_ns);
		cond_resched();
	}
	pmm_counter_run(false);
	return 0;
}

int pmm_sampler_init(void)
{
	struct task_struct *task = kthread_run(sampler, NULL, "kpathmmd");

	if (IS_ERR(task))
		return PTR_ERR(task);
	thread = get_task_struct(task);
	return 0;
}

void pmm_sampler_exit(void)
{
	irq_work_sync(&wakeup);
	kthread_stop(thread);
	put_task_struct(thread);
}
