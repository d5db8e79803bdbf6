/* SPDX-License-Identifier: GPL-2.0 */
/* The state of a running pathmmd. All of it belongs to the main thread. */
#ifndef PATHMM_DAEMON_DAEMON_H
#define PATHMM_DAEMON_DAEMON_H

#include "daemon/config.h"
#include "daemon/model.h"
#include "daemon/pager.h"
#include "daemon/writer.h"

enum reason {
	REASON_CURVE,
	REASON_SPARE,
	REASON_BACKOFF,
	REASON_FLOOR,
	REASON_CEILING,
	REASON_RELEASE,
	NR_REASONS
};

extern const char *const reason_names[NR_REASONS];

/* The most that it needed lately; see plan_rightsize.c. */
struct peak {
	uint64_t older, newer;
	unsigned int age, patience;
	bool shrunk;
};

struct tenant {
	struct tenant *next;
	struct pathmm_cgroup cgroup;
	struct terms terms;
	struct undo undo;
	bool matched; /* by the scan in progress */
	bool leaving; /* it is being restored, and then forgotten */
	unsigned int failures; /* of writes, in a row */
	unsigned int unread; /* epochs in a row without a sample */
	uint64_t retry_ns;
	int curve_error; /* the last that was logged */

	struct sample sample;
	struct pathmm_curve *curve;
	struct model model;
	uint64_t unswappable;
	struct pathmm_holdings holdings;
	uint64_t safe; /* the least limit that the sizer allows rightsize */

	uint64_t limit; /* the memory.high decided on */
	uint64_t in_flight; /* the one that a busy writer is heading for */
	uint64_t recommended, earned, need;
	uint64_t least; /* what it gets even if the budget is overdrawn */
	double scale; /* by which this epoch's plan multiplied the stall curve */
	bool exempt, may_lower; /* in this epoch's plan */
	unsigned int trial_epochs; /* for which it has been refilling */
	struct peak peak;
	uint64_t stride; /* what rightsize last took, while it is shrinking */
	uint64_t stuck_floor; /* where reclaim gave out, for @stuck_epochs more */
	unsigned int stuck_epochs;
	uint64_t over_since_ns;
	unsigned int hands_off; /* epochs for which another's limit stands */
	uint64_t decisions[NR_REASONS];

	struct writer writer;
	struct pager pager;
};

struct daemon {
	struct config config;
	struct journal journal;
	bool has_journal;
	bool journal_dirty; /* nothing may be changed until it is written */
	bool journal_failed;
	bool restore_failed;
	struct tenant *tenants;
	struct faults *faults; /* NULL unless faults are being timed */
	bool faults_failed;
	uint64_t epochs;
	uint64_t budget; /* what is left of the configured one under memory.max */
	unsigned int shortage; /* epochs until a shortage counts as over */
	bool overpromised, skipped_self, skipped_many;
};

#define for_each_tenant(tenant, daemon)                         \
	for (struct tenant *tenant = (daemon)->tenants; tenant; \
	     tenant = tenant->next)

/* Those that have been observed and are not leaving. */
static inline bool is_active(const struct tenant *tenant)
{
	return !tenant->leaving && tenant->model.points;
}

static inline bool is_managing(const struct daemon *daemon)
{
	return daemon->config.mode == MODE_MANAGE;
}

static inline double target_of(const struct daemon *daemon,
			       const struct tenant *tenant)
{
	return tenant->terms.slowdown ?: daemon->config.slowdown;
}

/* roster.c: which cgroups are managed, and how to leave them */
bool roster_load_journal(struct daemon *daemon);
void roster_scan(struct daemon *daemon);
bool roster_save(struct daemon *daemon);
void roster_dismiss(struct tenant *tenant, const char *why);
/* Takes a leaving tenant one step further; frees it at the end. */
void roster_see_off(struct daemon *daemon);

/* observe.c: once an epoch */
void observe(struct daemon *daemon);

/* outside.c: limits that others set; neither acts while the writer is busy */
void notice_outside_change(struct daemon *daemon, struct tenant *tenant,
			   enum knob knob, uint64_t value);
void look_for_outside_changes(struct daemon *daemon, struct tenant *tenant);

/* fault_time.c: the time in page faults, from BPF */
void fault_time_update(struct daemon *daemon);
void fault_time_sample(const struct daemon *daemon, const struct tenant *tenant,
		       struct sample *sample);
void fault_time_forget(const struct daemon *daemon,
		       const struct tenant *tenant);

/* plan.c: once an epoch, after observe() */
void plan(struct daemon *daemon);

/* enforce.c */
void decide(struct daemon *daemon, struct tenant *tenant, uint64_t limit,
	    enum reason reason, const char *format, ...)
	__attribute__((format(printf, 5, 6)));
/* The least limit under which the tenant cannot hang. */
uint64_t safe_floor(const struct tenant *tenant);
/* Several times an epoch: rescues the throttled, and drives the writers. */
void enforce(struct daemon *daemon);
/* Whether something is under way, or a tenant could soon be throttled. */
bool needs_watching(const struct daemon *daemon);

#endif
