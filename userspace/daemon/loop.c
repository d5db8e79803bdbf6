// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "daemon/explain.h"
#include "daemon/log.h"
#include "daemon/loop.h"
#include "daemon/observe/discover.h"
#include "daemon/observe/sample.h"
#include "daemon/tuning.h"
#include "evict/pager_terms.h"

static int attach(struct roster *roster, struct member *member)
{
	uint64_t epoch_ms = roster->config.policy.interval_ns / NS_PER_MS;
	const char *extra = roster->config.attach;
	struct undo *undo = &member->limits.undo;
	char options[CONFIG_WORD_MAX + sizeof(PAGER_ATTACH) + 64];
	int err;

	snprintf(options, sizeof(options), "epoch_ms=%" PRIu64 "%s%s%s",
		 max_u64(epoch_ms, 100),
		 *member->section.pager ? " " PAGER_ATTACH : "",
		 *extra ? " " : "", extra);
	roster->journal_dirty |= !undo->attached;
	undo->attached = true;
	if (!roster_save(roster))
		return -ENOENT;
	err = pathmm_attach(&member->cgroup, options);
	if (err != -EEXIST)
		return err;
	undo->attached = false;
	roster->journal_dirty = true;
	return 0;
}

static void read_curves(struct roster *roster, struct member *member,
			const struct swap *swap, double swap_share)
{
	int err = watch_curves(&member->watch, swap, swap_share);

	if (err == -ENOENT)
		err = attach(roster, member);
	if (err && err != member->curve_error)
		say(LOG_WARNING, "%s: no curve: %s", member->cgroup.path,
		    pathmm_error());
	else if (!err && member->curve_error)
		say(LOG_INFO, "%s: its curve is back", member->cgroup.path);
	member->curve_error = err;
}

/* Tells the deciding code what became of its limits. */
static void pass_news(struct member *member)
{
	struct limits *limits = &member->limits;

	if (limits->stuck)
		decide_stuck(&member->tenant,
			     limits->writer.written[KNOB_HIGH]);
	if (limits->overruled)
		decide_overruled(&member->tenant,
				 limits->writer.written[KNOB_HIGH]);
	limits->stuck = false;
	limits->overruled = false;
	member->tenant.original = limits->undo.knobs[KNOB_HIGH].value;
}

void loop_observe(struct roster *roster)
{
	struct swap swap = swap_read();
	uint64_t deadline;
	double anon = 1;
	bool time_faults = roster->config.time_faults;

	for_each_member(member, roster) {
		const struct sample *sample = &member->watch.seen.sample;

		if (!member->leaving)
			limits_collect(&member->limits,
				       roster->config.policy.interval_ns);
		member->watch.seen.reclaiming = member->limits.writer.busy;
		if (!member->leaving && !watch_sample(&member->watch))
			roster_dismiss(member, pathmm_error());
		if (member->leaving || member->watch.unread)
			continue;
		limits_notice(&member->limits, KNOB_HIGH, sample->high);
		limits_notice(&member->limits, KNOB_LOW, sample->low);
		pass_news(member);
		time_faults |= !sample->has_pressure;
		anon += (double)sample->anon;
	}
	fault_time_enable(time_faults);
	/* The free swap is shared in proportion to what each could put there. */
	for_each_member(member, roster)
		if (!member->leaving)
			read_curves(roster, member, &swap,
				    fmin((double)swap.room / anon, 1));
	deadline = monotonic_ns() + STORE_TIME_NS;
	for_each_member(member, roster)
		if (!member->leaving && monotonic_ns() < deadline)
			archive_exchange(&roster->archive, &member->folder,
					 &member->tenant, &member->watch.seen);
}

static void announce(struct member *member)
{
	struct decision decision;

	if (!take_decision(&member->tenant, &decision))
		return;
	member->decisions[decision.cause]++;
	explain_decision(member->cgroup.path, &member->tenant, &decision);
}

/* No budget is larger than the limit of what holds all the members. */
static uint64_t room_around(struct member *const *members, size_t count)
{
	char dir[PATHMM_PATH_MAX], *slash;

	snprintf(dir, sizeof(dir), "%s", members[0]->cgroup.dir);
	for (size_t i = 0; i < count; i++)
		while (!is_within(members[i]->cgroup.dir, dir) &&
		       (slash = strrchr(dir, '/')))
			*slash = '\0';
	return count > 1 ? sample_room(dir) : members[0]->watch.seen.sample.max;
}

static size_t decide_under(struct roster *roster, const struct policy *policy)
{
	struct division before = roster->division, *now = &roster->division;
	struct member *members[MAX_MEMBERS];
	struct tenant *tenants[MAX_MEMBERS];
	size_t count = 0;

	for_each_member(member, roster) {
		if (member->leaving || member->tenant.policy != policy)
			continue;
		members[count] = member;
		tenants[count++] = &member->tenant;
	}
	if (!count)
		return 0;
	if (policy->budget)
		now->room = room_around(members, count);
	decide_epoch(tenants, count, now);
	if (policy->budget)
		explain_division(policy, &before, now,
				 members[now->bearer]->cgroup.path);
	for (size_t i = 0; i < count; i++) {
		announce(members[i]);
		if (roster->config.verbose)
			explain_state(members[i]->cgroup.path, tenants[i],
				      roster->epochs);
	}
	return count;
}

size_t loop_decide(struct roster *roster)
{
	return decide_under(roster, &roster->config.policy) +
	       decide_under(roster, &roster->advisory);
}

static void check_for_hang(struct member *member)
{
	const struct writer *writer = &member->limits.writer;
	struct tenant *tenant = &member->tenant;
	uint64_t limit = tenant->limit, current;
	struct sample now;

	if (limit == UNLIMITED || limit == tenant->original ||
	    tenant->hands_off ||
	    pathmm_cgroup_read_u64(&member->cgroup, "memory.current", &current))
		return;
	if (current + MIN_HEADROOM / 2 > limit &&
	    (member->watch.seen.unswappable || current > limit + MIB) &&
	    !sample_cgroup(&member->cgroup, &now))
		decide_pinned(tenant,
			      now.unreclaimable +
				      excess(now.anon,
					     min_u64(now.swap_room,
						     swap_read().room)));
	if (writer->busy || writer->written[KNOB_HIGH] != tenant->limit)
		current = 0;
	decide_usage(tenant, current, monotonic_ns());
}

static void act_on(struct roster *roster, struct member *member)
{
	const struct policy *policy = &roster->config.policy;
	struct tenant *tenant = &member->tenant;
	/* A guaranteed minimum must also hold against reclaim from above. */
	uint64_t low =
		tenant->terms.min / policy->page_bytes * policy->page_bytes;

	limits_collect(&member->limits, policy->interval_ns);
	pass_news(member);
	check_for_hang(member);
	announce(member);
	if (tenant->hands_off && !member->limits.writer.busy)
		low = member->limits.writer.written[KNOB_LOW];
	/* An account knows only of pages that the kernel's reclaim has taken. */
	member->limits.dead_first = policy->budget;
	limits_set(&member->limits, tenant->limit, low, tenant->take,
		   !roster->journal_failed);
	tenant->take = 0;
	/* Started before we attach, a pager would attach by itself. */
	if (member->watch.seen.curve || member->pager.pid)
		pager_supervise(&member->pager, &member->cgroup,
				&member->section, policy->interval_ns);
}

uint64_t loop_act(struct roster *roster)
{
	bool alert = false;

	roster_save(roster);
	for_each_member(member, roster) {
		if (is_active(member) && member->tenant.policy->acting)
			act_on(roster, member);
		alert |= member->leaving || member->limits.writer.busy ||
			 member->limits.writer.cancelled ||
			 member->watch.seen.unswappable ||
			 member->tenant.over_since_ns || member->pager.kill_ns;
	}
	roster_see_off(roster);
	return alert ? TICK_NS : CALM_TICK_NS;
}
