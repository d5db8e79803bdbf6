// SPDX-License-Identifier: GPL-2.0
/*
 * A cgroup's own list of tasks cannot be walked from a module. So all processes
 * are visited after an attach, and from then on only those that have changed.
 */
#include <linux/kfifo.h>
#include <linux/pid_namespace.h>
#include <linux/sched/signal.h>

#include "census.h"
#include "source.h"
#include "spaces.h"

#define MAX_NOTED 1024
/* Spaces that have changed hands, removed outside the RCU section. */
#define MAX_STRAYS 16

/* Orders the writers of @noted; taken with interrupts off, and over no other. */
static DEFINE_RAW_SPINLOCK(noting_lock);
static DEFINE_KFIFO(noted, pid_t, MAX_NOTED);
/* Set by anyone, cleared by the update. */
static bool in_doubt;

struct strays {
	struct pmm_space *spaces[MAX_STRAYS];
	u32 count;
};

void pmm_census_doubt(void)
{
	WRITE_ONCE(in_doubt, true);
}

void pmm_census_note(struct task_struct *task)
{
	unsigned long flags;
	bool half_full;

	raw_spin_lock_irqsave(&noting_lock, flags);
	if (!kfifo_put(&noted, task_tgid_nr(task)))
		pmm_census_doubt();
	half_full = kfifo_len(&noted) == MAX_NOTED / 2;
	raw_spin_unlock_irqrestore(&noting_lock, flags);
	if (half_full)
		pmm_alarms.wake();
}

/* Under task_lock(). Returns false if it has to be looked at again. */
static bool count_mm(struct task_struct *task, struct strays *strays)
{
	struct pmm_source *source = pmm_source_of(task);
	struct pmm_space *space = pmm_space_of(task->mm);

	if (space) {
		/* Of processes that share it, the first keeps it. */
		if (space->pid != task_tgid_nr(task) ||
		    (source && space->owner == &source->spaces))
			return true;
		if (strays->count < MAX_STRAYS)
			strays->spaces[strays->count++] = space;
		return !source && strays->count < MAX_STRAYS;
	}
	if (!source)
		return true;
	if (source->spaces.count >= PMM_MAX_SPACES) {
		source->spaces.turned_away = true;
		return true;
	}
	space = pmm_space_add(&source->spaces, task->mm);
	if (space)
		space->pid = task_tgid_nr(task);
	return space;
}

/* Under RCU. */
static void count_process(struct task_struct *process, struct strays *strays)
{
	struct task_struct *thread;
	bool counted = true;

	if (!process || process->flags & PF_KTHREAD)
		return;
	/* A leader may exit before its threads, and stays where it died. */
	for_each_thread(process, thread) {
		if (!READ_ONCE(thread->mm))
			continue;
		/* Until it execs, a child of vfork() only borrows memory. */
		if (READ_ONCE(thread->vfork_done))
			break;
		task_lock(thread);
		if (thread->mm)
			counted = count_mm(thread, strays);
		task_unlock(thread);
		break;
	}
	if (!counted)
		pmm_census_note(process);
}

void pmm_census_review(struct pmm_spaces *spaces)
{
	if (spaces->turned_away && spaces->count < PMM_MAX_SPACES) {
		spaces->turned_away = false;
		pmm_census_doubt();
	}
}

static void remove_strays(struct strays *strays)
{
	while (strays->count)
		pmm_space_remove(strays->spaces[--strays->count]);
}

void pmm_census_update(void)
{
	struct strays strays = {};
	struct task_struct *process;
	pid_t pid;

	if (READ_ONCE(in_doubt)) {
		/* Cleared first: a change that this misses is noted again. */
		smp_store_mb(in_doubt, false);
		rcu_read_lock();
		for_each_process(process)
			count_process(process, &strays);
		rcu_read_unlock();
		remove_strays(&strays);
	}
	for (u32 left = kfifo_len(&noted); left && kfifo_get(&noted, &pid);
	     left--) {
		rcu_read_lock();
		count_process(pid_task(find_pid_ns(pid, &init_pid_ns),
				       PIDTYPE_PID),
			      &strays);
		rcu_read_unlock();
		remove_strays(&strays);
	}
}
