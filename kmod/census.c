// SPDX-License-Identifier: GPL-2.0
/*
 * A cgroup's own list of tasks cannot be walked from a module, so one pass
 * over all processes serves all trackers.
 */
#include <linux/hashtable.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "census.h"
#include "memory.h"
#include "probe.h"

#define MAX_SPACES 2048

/* Both under pmm_lock. */
static DEFINE_HASHTABLE(spaces_by_mm, 10);
static u32 census;

void pmm_census_remove(struct pmm_space *space)
{
	struct pmm_tracker *tracker = space->tracker;
	struct pmm_block *block, *next;

	list_for_each_entry_safe(block, next, &space->blocks, link) {
		for (u32 i = 0; i < block->count; i++)
			pmm_probe_void(tracker, &block->probes[i]);
		kfree(block);
		tracker->nr_blocks--;
		cond_resched();
	}
	tracker->nr_behind -= space->behind;
	tracker->nr_spaces--;
	list_del(&space->link);
	hash_del(&space->by_mm);
	mmdrop(space->mm);
	kfree(space);
}

static struct pmm_space *add_space(struct pmm_tracker *tracker,
				   struct mm_struct *mm)
{
	struct pmm_space *space = kzalloc(sizeof(*space), PMM_GFP_LOCKED);

	if (!space)
		return NULL;
	mmgrab(mm);
	space->mm = mm;
	space->tracker = tracker;
	space->behind = tracker->arming;
	INIT_LIST_HEAD(&space->blocks);
	list_add_tail(&space->link, &tracker->spaces);
	hash_add(spaces_by_mm, &space->by_mm, (unsigned long)mm);
	tracker->nr_behind += space->behind;
	tracker->nr_spaces++;
	return space;
}

/* Under task_lock(). False if memory ran out. */
static bool count_mm(struct pmm_tracker *tracker, struct task_struct *task)
{
	struct pmm_space *space;

	hash_for_each_possible(spaces_by_mm, space, by_mm,
			       (unsigned long)task->mm) {
		if (space->mm != task->mm)
			continue;
		/* Of processes that share it, the first keeps it. */
		if (space->census == census)
			return true;
		if (space->tracker == tracker)
			break;
	}
	if (!space && tracker->nr_spaces >= MAX_SPACES) {
		pmm_tracker_drop(tracker, 1);
		return true;
	}
	if (!space)
		space = add_space(tracker, task->mm);
	if (!space)
		return false;
	space->census = census;
	space->pid = task_tgid_nr(task);
	return true;
}

static bool count_process(struct task_struct *process)
{
	struct task_struct *thread;
	bool counted = true;

	if (process->flags & PF_KTHREAD)
		return true;
	/* A leader may exit before its threads, and stays where it died. */
	for_each_thread(process, thread) {
		struct pmm_tracker *tracker;

		if (!READ_ONCE(thread->mm))
			continue;
		tracker = pmm_tracker_of(thread);
		/* Until it execs, a child of vfork() only borrows memory. */
		if (!tracker || READ_ONCE(thread->vfork_done))
			break;
		task_lock(thread);
		if (thread->mm)
			counted = count_mm(tracker, thread);
		task_unlock(thread);
		break;
	}
	return counted;
}

bool pmm_census_take(void)
{
	struct pmm_space *space, *next;
	struct pmm_tracker *tracker;
	struct task_struct *process;
	bool whole = true;

	census++;
	rcu_read_lock();
	for_each_process(process)
		whole &= count_process(process);
	rcu_read_unlock();

	list_for_each_entry(tracker, &pmm_trackers, link)
		list_for_each_entry_safe(space, next, &tracker->spaces, link)
			if (space->census != census)
				pmm_census_remove(space);
	return whole;
}
