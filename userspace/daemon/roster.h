/* SPDX-License-Identifier: GPL-2.0 */
/* The cgroups in pathmmd's care. All of it belongs to the main thread. */
#ifndef PATHMM_DAEMON_ROSTER_H
#define PATHMM_DAEMON_ROSTER_H

#include "daemon/act/limits.h"
#include "daemon/act/pager.h"
#include "daemon/archive.h"
#include "daemon/observe/watch.h"
#include "daemon/pods.h"

/* Each of the three stages sees only its own part. */
struct member {
	struct member *next;
	struct pathmm_cgroup cgroup;
	struct section section;
	bool matched; /* by the scan in progress */
	bool leaving; /* it is being restored, and then forgotten */
	int curve_error; /* the last that was logged */
	uint64_t decisions[NR_CAUSES];

	struct run *run; /* NULL unless it is a container of a pod */
	struct folder folder;
	struct watch watch;
	struct tenant tenant;
	struct limits limits;
	struct pager pager;
};

struct roster {
	struct config config;
	struct policy advisory; /* for the kubelet's cgroups, while we act */
	struct member *members;
	struct pods pods;
	struct problem no_module; /* why it cannot be used; empty if it can */
	struct division division;
	uint64_t epochs;
	struct archive archive;
	struct journal journal;
	bool has_journal, journal_dirty, journal_failed;
	bool skipped_self, skipped_many, missed_links;
};

#define for_each_member(member, roster)                         \
	for (struct member *member = (roster)->members; member; \
	     member = member->next)

/* Those that have been observed and are not leaving. */
static inline bool is_active(const struct member *member)
{
	return !member->leaving && member->tenant.model.points;
}

bool roster_load_journal(struct roster *roster);
void roster_scan(struct roster *roster);
/* After the decisions of an epoch. */
void roster_tend_pods(struct roster *roster);
/* Returns whether the journal is up to date. */
bool roster_save(struct roster *roster);
void roster_dismiss(struct member *member, const char *why);
/* Takes each leaving member one step further, and frees it at the end. */
void roster_see_off(struct roster *roster);

#endif
