// SPDX-License-Identifier: GPL-2.0
#include <linux/delay.h>
#include <linux/workqueue.h>

#include "../source/census.h"
#include "../source/hooks.h"
#include "../track/sampler.h"
#include "../track/turn.h"
#include "control.h"
#include "debugfs.h"

#define MAX_TRACKERS 1024

/*
 * The control lock: orders attach and detach, and guards the hooks. Taken
 * before pmm_lock. Removing a debugfs file waits for readers, who take
 * pmm_lock, so that is done under this lock alone.
 */
static DEFINE_MUTEX(control_lock);

static int refuse(const char **complaint, int err, const char *text)
{
	*complaint = text;
	return err;
}

static bool is_removed(struct cgroup *cgroup)
{
	return !(READ_ONCE(cgroup->self.flags) & CSS_ONLINE);
}

static void stop_hooks_if_unused(void)
{
	if (pmm_nr_trackers)
		return;
	pmm_function_hooks_stop();
	pmm_tracepoints_stop();
}

static int start_hooks(const char **complaint)
{
	int err = pmm_tracepoints_start(complaint);

	if (err)
		return err;
	err = pmm_function_hooks_start(complaint);
	if (err)
		pmm_tracepoints_stop();
	return err;
}

static void detach(struct pmm_tracker *tracker)
{
	pmm_debugfs_remove(tracker);
	mutex_lock(&pmm_lock);
	pmm_tracker_unlist(tracker);
	mutex_unlock(&pmm_lock);

	synchronize_rcu_expedited();
	pmm_tracker_destroy(tracker);
	stop_hooks_if_unused();
}

static int check_attachable(struct cgroup *cgroup, const char **complaint)
{
	struct pmm_tracker *other;

	if (!cgroup_parent(cgroup))
		return refuse(
			complaint, -EINVAL,
			"the root cgroup cannot be limited; name a cgroup below it");
	if (!rcu_access_pointer(cgroup->subsys[memory_cgrp_id]))
		return refuse(
			complaint, -EOPNOTSUPP,
			"the cgroup has no memory controller; write +memory to its parent's cgroup.subtree_control");
	list_for_each_entry(other, &pmm_trackers, link) {
		if (pmm_cgroup_of(other) == cgroup)
			return refuse(
				complaint, -EEXIST,
				"the cgroup is already attached; detach it first to change its options");
		if (cgroup_is_descendant(cgroup, pmm_cgroup_of(other)))
			return refuse(
				complaint, -EBUSY,
				"an ancestor of the cgroup is attached; detach that first");
		if (cgroup_is_descendant(pmm_cgroup_of(other), cgroup))
			return refuse(
				complaint, -EBUSY,
				"a descendant of the cgroup is attached; detach that first");
	}
	if (pmm_nr_trackers >= MAX_TRACKERS)
		return refuse(complaint, -ENOSPC,
			      "1024 cgroups are attached; detach one first");
	return 0;
}

static int attach(struct cgroup *cgroup, const struct pmm_options *options,
		  const char **complaint)
{
	int err = check_attachable(cgroup, complaint);
	struct pmm_tracker *tracker;

	if (err)
		return err;
	tracker = pmm_tracker_create(cgroup, options);
	if (!tracker)
		return refuse(
			complaint, -ENOMEM,
			"the kernel is out of memory; free some and try again");
	err = pmm_nr_trackers ? 0 : start_hooks(complaint);
	if (err) {
		pmm_tracker_destroy(tracker);
		return err;
	}

	mutex_lock(&pmm_lock);
	pmm_tracker_list(tracker);
	pmm_census_doubt();
	pmm_census_update();
	pmm_turn_start(tracker);
	mutex_unlock(&pmm_lock);
	pmm_sampler_wake();

	err = pmm_debugfs_add(tracker);
	if (err) {
		detach(tracker);
		return refuse(
			complaint, err,
			"its debugfs files could not be made; do not boot with debugfs=off");
	}
	/* In case it was removed before the hooks were there to see it. */
	if (is_removed(cgroup))
		pmm_alarms.reap();
	return 0;
}

/* The curve is brought up to now first, a slice of the pass at a time. */
static void pause(struct pmm_tracker *tracker)
{
	mutex_lock(&pmm_lock);
	pmm_turn_end_round(tracker);
	while (tracker->pace.passing) {
		pmm_turn(tracker, ktime_get_ns(), 0);
		if (!tracker->pace.passing)
			break;
		mutex_unlock(&pmm_lock);
		usleep_range(100, 200);
		mutex_lock(&pmm_lock);
	}
	pmm_turn_pause(tracker);
	mutex_unlock(&pmm_lock);
}

static void resume(struct pmm_tracker *tracker)
{
	mutex_lock(&pmm_lock);
	if (tracker->pace.state == PMM_PAUSED)
		pmm_turn_start(tracker);
	mutex_unlock(&pmm_lock);
	pmm_sampler_wake();
}

static int change(enum pmm_command command, struct cgroup *cgroup,
		  const char **complaint)
{
	struct pmm_tracker *tracker;

	list_for_each_entry(tracker, &pmm_trackers, link) {
		if (pmm_cgroup_of(tracker) != cgroup)
			continue;
		if (command == PMM_DETACH)
			detach(tracker);
		else if (command == PMM_PAUSE)
			pause(tracker);
		else
			resume(tracker);
		return 0;
	}
	return refuse(
		complaint, -ENOENT,
		"the cgroup is not attached; \"pathmm top\" lists those that are");
}

static void reap_removed(void)
{
	struct pmm_tracker *tracker, *next;

	list_for_each_entry_safe(tracker, next, &pmm_trackers, link)
		if (is_removed(pmm_cgroup_of(tracker)))
			detach(tracker);
}

/* No path leads out of the writer's cgroup namespace, but an open directory may. */
static struct cgroup *find_cgroup(const char *path)
{
	size_t prefix = str_has_prefix(path, "/proc/self/fd/");
	int fd;

	if (prefix && !kstrtoint(path + prefix, 10, &fd))
		return cgroup_get_from_fd(fd);
	return cgroup_get_from_path(path);
}

int pmm_control(enum pmm_command command, const char *path,
		const struct pmm_options *options, const char **complaint)
{
	struct cgroup *cgroup = find_cgroup(path);
	int err;

	if (IS_ERR(cgroup))
		return refuse(
			complaint, -ENOENT,
			"no such cgroup; give its path below the cgroup v2 root, without /sys/fs/cgroup");
	mutex_lock(&control_lock);
	reap_removed();
	if (command == PMM_ATTACH)
		err = attach(cgroup, options, complaint);
	else
		err = change(command, cgroup, complaint);
	mutex_unlock(&control_lock);
	cgroup_put(cgroup);
	return err;
}

static void reap(struct work_struct *work)
{
	mutex_lock(&control_lock);
	reap_removed();
	mutex_unlock(&control_lock);
}

static DECLARE_WORK(reaper, reap);

static void reap_later(void)
{
	queue_work(system_long_wq, &reaper);
}

void pmm_control_init(void)
{
	pmm_alarms.wake = pmm_sampler_wake;
	pmm_alarms.reap = reap_later;
}

void pmm_control_exit(void)
{
	struct pmm_tracker *tracker, *next;

	mutex_lock(&control_lock);
	list_for_each_entry_safe(tracker, next, &pmm_trackers, link)
		detach(tracker);
	mutex_unlock(&control_lock);
	cancel_work_sync(&reaper);
}
