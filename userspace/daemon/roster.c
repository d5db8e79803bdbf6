// SPDX-License-Identifier: GPL-2.0
/* Adopts cgroups as they come, and leaves each as it was found. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "daemon/daemon.h"
#include "daemon/discover.h"
#include "daemon/log.h"
#include "daemon/systemd.h"

#define MAX_TENANTS 1024 /* as many as the module attaches */
#define RESTORE_TRIES 3

static struct tenant *add_tenant(struct daemon *daemon,
				 const struct pathmm_cgroup *cgroup)
{
	struct tenant *tenant = calloc(1, sizeof(*tenant)), **link;

	if (!tenant) {
		say(LOG_ERR, "%s: out of memory", cgroup->path);
		return NULL;
	}
	tenant->cgroup = *cgroup;
	tenant->writer.cgroup = &tenant->cgroup;
	for (link = &daemon->tenants; *link;)
		link = &(*link)->next;
	*link = tenant;
	return tenant;
}

static bool add_leftover(void *context, uint64_t id, const char *path,
			 const struct undo *undo)
{
	const char *root = pathmm_cgroup_root();
	struct pathmm_cgroup cgroup = { .id = id };
	struct tenant *tenant;

	if (!root) {
		say(LOG_ERR, "%s", pathmm_error());
		return false;
	}
	snprintf(cgroup.path, sizeof(cgroup.path), "%s", path);
	snprintf(cgroup.dir, sizeof(cgroup.dir), "%s%s", root, path);
	tenant = add_tenant(context, &cgroup);
	if (!tenant)
		return false;
	tenant->undo = *undo;
	roster_dismiss(tenant, "left over from an earlier pathmmd");
	return true;
}

bool roster_load_journal(struct daemon *daemon)
{
	daemon->journal_dirty = true;
	if (journal_read(&daemon->journal, add_leftover, daemon))
		return true;
	/* What could not be read must not be written over. */
	daemon->has_journal = false;
	return false;
}

bool roster_save(struct daemon *daemon)
{
	bool ok;

	if (!daemon->has_journal || !daemon->journal_dirty)
		return true;
	ok = journal_begin(&daemon->journal);
	if (ok) {
		for_each_tenant(tenant, daemon)
			journal_add(&daemon->journal, &tenant->cgroup,
				    &tenant->undo);
		ok = journal_commit(&daemon->journal);
	}
	if (!ok && !daemon->journal_failed)
		say(LOG_ERR,
		    "cannot write the journal in %s: %s; no new cgroup is touched until that is cured",
		    daemon->journal.dir, strerror(errno));
	daemon->journal_failed = !ok;
	daemon->journal_dirty = !ok;
	return ok;
}

static bool may_adopt(struct daemon *daemon, const char *path)
{
	size_t count = 0;

	for_each_tenant(tenant, daemon) {
		/* One that overlaps is on its way out, and must finish first. */
		if (is_within(path, tenant->cgroup.path) ||
		    is_within(tenant->cgroup.path, path))
			return false;
		count++;
	}
	if (count >= MAX_TENANTS) {
		if (!daemon->skipped_many)
			say(LOG_WARNING,
			    "%s and others are left alone: over %d cgroups match; narrow the patterns",
			    path, MAX_TENANTS);
		daemon->skipped_many = true;
		return false;
	}
	if (!sample_holds_self(path))
		return true;
	if (!daemon->skipped_self)
		say(LOG_WARNING,
		    "%s is left alone: pathmmd runs in it, and must not throttle itself",
		    path);
	daemon->skipped_self = true;
	return false;
}

static struct tenant *adopt(struct daemon *daemon, const char *path)
{
	struct pathmm_cgroup cgroup;
	struct tenant *tenant;
	struct sample sample;

	if (!may_adopt(daemon, path) || pathmm_cgroup_resolve(path, &cgroup) ||
	    sample_cgroup(&cgroup, &sample))
		return NULL;
	tenant = add_tenant(daemon, &cgroup);
	if (!tenant)
		return NULL;
	tenant->sample = sample;
	tenant->limit = sample.high;
	tenant->writer.written[KNOB_HIGH] = sample.high;
	tenant->writer.written[KNOB_LOW] = sample.low;
	tenant->writer.settled[KNOB_HIGH] = sample.high;
	tenant->writer.settled[KNOB_LOW] = sample.low;
	say(LOG_INFO, "%s: %s; it uses %s, and memory.high is %s", path,
	    is_managing(daemon) ? "managing" : "observing",
	    SIZE(sample.current), SIZE(sample.high));
	return tenant;
}

static void save_knob(struct daemon *daemon, struct tenant *tenant,
		      enum knob knob, uint64_t value)
{
	if (tenant->undo.knobs[knob].saved)
		return;
	tenant->undo.knobs[knob].saved = true;
	tenant->undo.knobs[knob].value = value;
	tenant->undo.knobs[knob].drop_in =
		systemd_has_drop_in(&tenant->cgroup, knob);
	daemon->journal_dirty = true;
}

static struct tenant *find(const struct daemon *daemon, const char *path)
{
	for_each_tenant(tenant, daemon)
		if (!tenant->leaving && !strcmp(tenant->cgroup.path, path))
			return tenant;
	return NULL;
}

void roster_scan(struct daemon *daemon)
{
	struct matches found;
	int err = discover(&daemon->config, &found);

	for_each_tenant(tenant, daemon)
		tenant->matched = false;
	for (const struct match *m = found.list; m < found.list + found.count;
	     m++) {
		struct tenant *tenant = find(daemon, m->path) ?:
						adopt(daemon, m->path);

		if (!tenant)
			continue;
		tenant->matched = true;
		tenant->terms = m->rule->terms;
		if (is_managing(daemon))
			save_knob(daemon, tenant, KNOB_HIGH,
				  tenant->sample.high);
		if (is_managing(daemon) && tenant->terms.min)
			save_knob(daemon, tenant, KNOB_LOW, tenant->sample.low);
	}
	matches_free(&found);
	if (err) {
		say(LOG_WARNING, "cannot list the cgroups: %s", strerror(-err));
		return;
	}
	for_each_tenant(tenant, daemon)
		if (!tenant->matched)
			roster_dismiss(tenant, "no longer selected");
}

void roster_dismiss(struct tenant *tenant, const char *why)
{
	if (tenant->leaving)
		return;
	tenant->leaving = true;
	tenant->failures = 0;
	tenant->retry_ns = 0;
	if (!pathmm_cgroup_exists(&tenant->cgroup))
		say(LOG_INFO, "%s: the cgroup is gone", tenant->cgroup.path);
	else if (tenant->undo.knobs[KNOB_HIGH].saved)
		say(LOG_INFO, "%s: %s; restoring memory.high to %s",
		    tenant->cgroup.path, why,
		    SIZE(tenant->undo.knobs[KNOB_HIGH].value));
	else
		say(LOG_INFO, "%s: %s", tenant->cgroup.path, why);
}

/* Returns true once the limits are as they were found. */
static bool restore(struct daemon *daemon, struct tenant *tenant)
{
	struct writer *writer = &tenant->writer;

	if (writer_collect(writer) && writer->restore && *writer->error) {
		if (++tenant->failures <= RESTORE_TRIES)
			say(LOG_ERR, "%s: not restored yet: %s",
			    tenant->cgroup.path, writer->error);
		daemon->restore_failed |= tenant->failures >= RESTORE_TRIES;
		tenant->retry_ns = monotonic_ns() + daemon->config.interval_ns;
	}
	if (writer->busy) {
		if (!writer->restore)
			writer_cancel(writer);
		return false;
	}
	if (writer->restore && !*writer->error)
		return true;
	if (monotonic_ns() >= tenant->retry_ns) {
		/* A leftover has no sample, and what was written to it is unknown. */
		if (!writer->restore && tenant->sample.time_ns)
			look_for_outside_changes(daemon, tenant);
		writer->restore = true;
		writer->undo = tenant->undo;
		writer_start(writer);
	}
	return false;
}

static void detach(struct tenant *tenant)
{
	int err = tenant->undo.attached &&
				  pathmm_cgroup_exists(&tenant->cgroup) ?
			  pathmm_detach(&tenant->cgroup) :
			  0;

	if (err && err != -ENOENT && err != -ENODEV)
		say(LOG_WARNING, "%s", pathmm_error());
}

void roster_see_off(struct daemon *daemon)
{
	for (struct tenant **link = &daemon->tenants, *tenant;
	     (tenant = *link);) {
		if (tenant->leaving)
			pager_supervise(&tenant->pager, &tenant->cgroup, NULL,
					0);
		if (!tenant->leaving || !restore(daemon, tenant) ||
		    tenant->pager.pid) {
			link = &tenant->next;
			continue;
		}
		detach(tenant);
		fault_time_forget(daemon, tenant);
		*link = tenant->next;
		pathmm_curve_free(tenant->curve);
		model_free(&tenant->model);
		free(tenant);
		daemon->journal_dirty = true;
	}
	roster_save(daemon);
}
