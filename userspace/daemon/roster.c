// SPDX-License-Identifier: GPL-2.0
/* Adopts cgroups as they come, and leaves each as it was found. */
#include <errno.h>
#include <string.h>

#include "base/files.h"
#include "base/support.h"
#include "daemon/log.h"
#include "daemon/observe/discover.h"
#include "daemon/observe/sample.h"
#include "daemon/roster.h"
#include "daemon/tuning.h"
#include "lib/hint_wire.h"

static struct member *add_member(struct roster *roster,
				 const struct pathmm_cgroup *cgroup)
{
	struct member *member = must_alloc(1, sizeof(*member)), **link;

	member->cgroup = *cgroup;
	member->watch.cgroup = &member->cgroup;
	member->tenant.policy = &roster->config.policy;
	member->tenant.seen = &member->watch.seen;
	member->limits.writer.cgroup = &member->cgroup;
	for (link = &roster->members; *link;)
		link = &(*link)->next;
	*link = member;
	return member;
}

static bool add_leftover(void *context, uint64_t id, const char *path,
			 const struct undo *undo)
{
	const char *root = pathmm_cgroup_root();
	struct pathmm_cgroup cgroup = { .id = id };
	struct member *member;

	if (!root) {
		say(LOG_ERR, "%s", pathmm_error());
		return false;
	}
	snprintf(cgroup.path, sizeof(cgroup.path), "%s", path);
	snprintf(cgroup.dir, sizeof(cgroup.dir), "%s%s", root, path);
	member = add_member(context, &cgroup);
	member->limits.undo = *undo;
	roster_dismiss(member, "left over from an earlier pathmmd");
	return true;
}

bool roster_load_journal(struct roster *roster)
{
	roster->journal_dirty = true;
	if (journal_read(&roster->journal, add_leftover, roster))
		return true;
	/* What could not be read must not be written over. */
	roster->has_journal = false;
	return false;
}

bool roster_save(struct roster *roster)
{
	bool ok;

	for_each_member(member, roster) {
		roster->journal_dirty |= member->limits.undo_changed;
		member->limits.undo_changed = false;
	}
	if (!roster->has_journal || !roster->journal_dirty)
		return true;
	ok = journal_begin(&roster->journal);
	if (ok) {
		for_each_member(member, roster)
			journal_add(&roster->journal, &member->cgroup,
				    &member->limits.undo);
		ok = journal_commit(&roster->journal);
	}
	if (!ok && !roster->journal_failed)
		say(LOG_ERR,
		    "cannot write the journal in %s: %s; no new cgroup is touched until that is cured",
		    roster->journal.dir, strerror(errno));
	roster->journal_failed = !ok;
	roster->journal_dirty = !ok;
	return ok;
}

static bool may_adopt(struct roster *roster, const char *path)
{
	char own[PATHMM_PATH_MAX];
	size_t count = 0;

	for_each_member(member, roster) {
		/* One that overlaps is on its way out, and must finish first. */
		if (is_within(path, member->cgroup.path) ||
		    is_within(member->cgroup.path, path))
			return false;
		count++;
	}
	if (count >= MAX_MEMBERS) {
		if (!roster->skipped_many)
			say(LOG_WARNING,
			    "%s and others are left alone: over %d cgroups match; narrow the patterns",
			    path, MAX_MEMBERS);
		roster->skipped_many = true;
		return false;
	}
	if (!libpathmm_cgroup_path_of(proc_dir(), 0, own) ||
	    !is_within(own, path))
		return true;
	if (!roster->skipped_self)
		say(LOG_WARNING,
		    "%s is left alone: pathmmd runs in it, and must not throttle itself",
		    path);
	roster->skipped_self = true;
	return false;
}

static struct member *adopt(struct roster *roster, struct kubelet_links *links,
			    const struct match *match)
{
	const char *path = match->path;
	struct kube_container container;
	enum kubelet_cgroup kind = kubelet_identify(links, path, &container);
	struct pathmm_cgroup cgroup;
	struct member *member;
	struct sample sample;

	if (kind == KUBELET_UNLINKED && !match->rule->required)
		return NULL;
	if (!may_adopt(roster, path) || pathmm_cgroup_resolve(path, &cgroup) ||
	    sample_cgroup(&cgroup, &sample))
		return NULL;
	member = add_member(roster, &cgroup);
	if (kind == KUBELET_CONTAINER)
		member->run = pods_add(&roster->pods, &container, &cgroup);
	if (roster->config.policy.acting && kubelet_owns(cgroup.path))
		member->tenant.policy = &roster->advisory;
	member->watch.seen.sample = sample;
	member->tenant.limit = sample.high;
	member->limits.writer.written[KNOB_HIGH] = sample.high;
	member->limits.writer.written[KNOB_LOW] = sample.low;
	say(LOG_INFO, "%s: %s; it uses %s, and memory.high is %s", path,
	    member->tenant.policy->acting ? "managing" : "observing",
	    SIZE(sample.current), SIZE(sample.high));
	return member;
}

static struct member *find(const struct roster *roster, const char *path)
{
	for_each_member(member, roster)
		if (!member->leaving && !strcmp(member->cgroup.path, path))
			return member;
	return NULL;
}

static void name_folder(struct member *member)
{
	const char *configured = member->section.name;
	char *name;

	if (*configured || !member->run) {
		folder_name(&member->folder, member->cgroup.path, configured);
	} else if (member->run->settled) {
		name = run_history_name(member->run);
		folder_name(&member->folder, member->cgroup.path, name);
		free(name);
	}
}

static void apply_section(struct member *member, const struct section *section)
{
	const struct policy *policy = member->tenant.policy;
	const struct sample *sample = &member->watch.seen.sample;

	member->watch.day_parts = policy->budget ? BUDGET_DAY_CURVE_PARTS :
						   DAY_CURVE_PARTS;
	member->section = *section;
	member->tenant.terms = section->terms;
	member->tenant.terms.paged = *section->pager;
	name_folder(member);
	if (policy->acting)
		limits_claim(&member->limits, KNOB_HIGH, sample->high);
	if (policy->acting && section->terms.min)
		limits_claim(&member->limits, KNOB_LOW, sample->low);
}

static void finish_links(struct roster *roster, struct kubelet_links *links)
{
	if (links->err && !roster->missed_links)
		say(LOG_WARNING,
		    "pods cannot be named, since %s cannot be read: %s; mount it, or set pod-links",
		    links->dir, strerror(links->err));
	roster->missed_links |= !!links->err;
	kubelet_links_free(links);
}

void roster_scan(struct roster *roster)
{
	struct kubelet_links links = { .dir = roster->config.pod_links };
	struct matches found;
	int err = discover(&roster->config, &found);

	roster->advisory = roster->config.policy;
	roster->advisory.goal = ALLOC_RIGHTSIZE;
	roster->advisory.budget = 0;
	roster->advisory.acting = false;
	archive_use(&roster->archive, roster->config.history,
		    roster->config.mode == MODE_DRY_RUN);
	for_each_member(member, roster)
		member->matched = false;
	for (const struct match *m = found.list; m < found.list + found.count;
	     m++) {
		struct member *member = find(roster, m->path) ?:
						adopt(roster, &links, m);

		if (!member)
			continue;
		member->matched = true;
		apply_section(member, &m->rule->section);
	}
	finish_links(roster, &links);
	matches_free(&found);
	if (err) {
		say(LOG_WARNING, "cannot list the cgroups: %s", strerror(-err));
		return;
	}
	for_each_member(member, roster)
		if (!member->matched)
			roster_dismiss(member, "no longer selected");
}

void roster_tend_pods(struct roster *roster)
{
	for_each_member(member, roster)
		if (member->run && !member->leaving && !member->watch.unread)
			run_observe(member->run, &member->cgroup,
				    &member->tenant);
	pods_tend(&roster->pods, &roster->config);
}

void roster_dismiss(struct member *member, const char *why)
{
	if (member->leaving)
		return;
	member->leaving = true;
	if (member->run) {
		name_folder(member);
		run_end(member->run, &member->cgroup);
		member->run = NULL;
	}
	if (!pathmm_cgroup_exists(&member->cgroup))
		say(LOG_INFO, "%s: the cgroup is gone", member->cgroup.path);
	else if (member->limits.undo.knobs[KNOB_HIGH].saved)
		say(LOG_INFO, "%s: %s; restoring memory.high to %s",
		    member->cgroup.path, why,
		    SIZE(member->limits.undo.knobs[KNOB_HIGH].value));
	else
		say(LOG_INFO, "%s: %s", member->cgroup.path, why);
}

static void detach(struct member *member)
{
	int err = member->limits.undo.attached &&
				  pathmm_cgroup_exists(&member->cgroup) ?
			  pathmm_detach(&member->cgroup) :
			  0;

	if (err && err != -ENOENT && err != -ENODEV)
		say(LOG_WARNING, "%s", pathmm_error());
}

void roster_see_off(struct roster *roster)
{
	for (struct member **link = &roster->members, *member;
	     (member = *link);) {
		if (member->leaving)
			pager_supervise(&member->pager, &member->cgroup, NULL,
					0);
		if (!member->leaving ||
		    !limits_restore(&member->limits,
				    roster->config.policy.interval_ns) ||
		    member->pager.pid) {
			link = &member->next;
			continue;
		}
		detach(member);
		archive_store(&roster->archive, &member->folder,
			      &member->tenant);
		*link = member->next;
		watch_free(&member->watch);
		tenant_free(&member->tenant);
		free(member);
		roster->journal_dirty = true;
	}
	roster_save(roster);
}
