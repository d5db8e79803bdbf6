// SPDX-License-Identifier: GPL-2.0
#include <linux/binfmts.h>
#include <linux/tracepoint.h>

#include "census.h"
#include "hooks.h"
#include "source.h"

static void note_if_tracked(struct task_struct *task)
{
	rcu_read_lock();
	if (pmm_source_of(task))
		pmm_census_note(task);
	rcu_read_unlock();
}

static void on_fork(void *unused, struct task_struct *parent,
		    struct task_struct *child)
{
	if (child->mm != parent->mm)
		note_if_tracked(child);
}

static void on_exec(void *unused, struct task_struct *task, pid_t old_pid,
		    struct linux_binprm *binary)
{
	note_if_tracked(task);
}

/* It does not say where the task came from, so any move may be a move out. */
static void on_move(void *unused, struct cgroup *to, const char *path,
		    struct task_struct *task, bool whole_process)
{
	pmm_census_note(task);
}

static void on_rmdir(void *unused, struct cgroup *cgroup, const char *path)
{
	pmm_alarms.reap();
}

#define HOOK(event, on_event)                         \
	.name = event, .handler = on_event,           \
	.refusal = "cannot use the tracepoint " event \
		   "; the kernel lacks it, or is out of memory"

static struct hook {
	const char *name;
	void *handler;
	const char *refusal;
	struct tracepoint *placed_on;
} hooks[] = {
	{ HOOK("sched_process_fork", on_fork) },
	{ HOOK("sched_process_exec", on_exec) },
	{ HOOK("cgroup_attach_task", on_move) },
	{ HOOK("cgroup_rmdir", on_rmdir) },
};

static void place_if_wanted(struct tracepoint *tracepoint, void *unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(hooks); i++)
		if (!strcmp(tracepoint->name, hooks[i].name) &&
		    !tracepoint_probe_register(tracepoint, hooks[i].handler,
					       NULL))
			hooks[i].placed_on = tracepoint;
}

int pmm_tracepoints_start(const char **complaint)
{
	for_each_kernel_tracepoint(place_if_wanted, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(hooks); i++) {
		if (hooks[i].placed_on)
			continue;
		*complaint = hooks[i].refusal;
		pmm_tracepoints_stop();
		return -ENODEV;
	}
	return 0;
}

void pmm_tracepoints_stop(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(hooks); i++) {
		if (hooks[i].placed_on)
			tracepoint_probe_unregister(hooks[i].placed_on,
						    hooks[i].handler, NULL);
		hooks[i].placed_on = NULL;
	}
	tracepoint_synchronize_unregister();
}
