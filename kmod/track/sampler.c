// SPDX-License-Identifier: GPL-2.0
#include <linux/irq_work.h>
#include <linux/kthread.h>
#include <linux/sched/cputime.h>

#include "../source/census.h"
#include "../source/counter.h"
#include "sampler.h"
#include "turn.h"

#define NEVER U64_MAX

static struct task_struct *thread;
/* Set by anyone, cleared by the thread. */
static bool woken;

/**
 * struct effort - what the thread keeps from one wakeup to the next
 * @runtime_ns: its CPU time at the last
 * @turns_ns: the time that the turns since then took
 * @turns: their number
 * @overhead_ns: running mean of the rest of its CPU time, for each turn
 */
struct effort {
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

static void learn_overhead(struct effort *effort)
{
	u64 runtime_ns = READ_ONCE(current->se.sum_exec_runtime), each_ns;

	if (!effort->turns)
		return;
	each_ns =
		pmm_excess(runtime_ns - effort->runtime_ns, effort->turns_ns) /
		effort->turns;
	/* As in the schedule: an outlier is mostly stolen time. */
	each_ns = min(each_ns, 4 * effort->overhead_ns + 10 * NSEC_PER_USEC);
	*effort = (struct effort){
		.runtime_ns = runtime_ns,
		.overhead_ns = (effort->overhead_ns * 15 + each_ns) / 16,
	};
}

/* Returns when the next turn is due. */
static u64 serve_all(struct effort *effort, bool *any_running)
{
	u64 now_ns, next_ns = NEVER;
	struct pmm_tracker *tracker;

	learn_overhead(effort);
	pmm_census_update();
	now_ns = ktime_get_ns();
	pmm_budget_count_hooks(now_ns);
	list_for_each_entry(tracker, &pmm_trackers, link) {
		if (tracker->pace.state == PMM_PAUSED)
			continue;
		if (pmm_turn_is_due(tracker, now_ns)) {
			u64 end_ns =
				pmm_turn(tracker, now_ns, effort->overhead_ns);

			effort->turns_ns += end_ns - now_ns;
			effort->turns++;
			now_ns = end_ns;
			cond_resched();
		}
		next_ns = min(next_ns, tracker->pace.due_ns);
		*any_running |= tracker->pace.state == PMM_RUNNING;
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
	struct effort effort = {};

	/* It runs little, but should be on time, and not doze off in a lock. */
	set_user_nice(current, MIN_NICE);
	while (!kthread_should_stop()) {
		bool any_running = false;
		u64 next_ns;

		/* Cleared before any of the reasons for waking is read. */
		smp_store_mb(woken, false);
		mutex_lock(&pmm_lock);
		next_ns = serve_all(&effort, &any_running);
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
