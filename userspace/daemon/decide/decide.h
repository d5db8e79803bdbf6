/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Takes observations, and returns limits with their reasons. Nothing in this
 * folder reads a file or a clock or prints, so it runs in simulated time too.
 */
#ifndef PATHMM_DAEMON_DECIDE_H
#define PATHMM_DAEMON_DECIDE_H

#include "daemon/decide/model.h"
#include "daemon/decide/needs.h"
#include "daemon/decide/paging.h"

struct policy {
	enum alloc_goal goal;
	uint64_t budget; /* 0: none */
	double slowdown;
	uint64_t horizon_ns; /* 0: none */
	uint64_t miss_ns; /* the least that a page from a disk is taken to cost */
	uint64_t interval_ns, page_bytes;
	bool acting; /* or else decisions are only advice */
};

/* What the operator has said of one cgroup. */
struct terms {
	uint64_t min, max;
	double weight;
	int priority;
	double slowdown; /* 0: the policy's */
	uint64_t horizon_ns; /* likewise */
	bool paged;
};

/* Why a limit moved, and what the decision's @bytes are then. */
enum cause {
	CAUSE_CURVE, /* the size that it is heading for */
	CAUSE_NEED, /* that need */
	CAUSE_INSURED, /* how fast memory is taken; the limit stays */
	CAUSE_UNUSED, /* memory is taken at once; the limit stays */
	CAUSE_SPARE, /* the size that it has earned */
	CAUSE_UNKNOWN, /* what it uses, and keeps while its curve is unsure */
	CAUSE_HARM,
	CAUSE_RISK,
	CAUSE_MINIMUM, /* that minimum */
	CAUSE_PINNED, /* what can be neither swapped nor dropped */
	CAUSE_STUCK,
	CAUSE_MAXIMUM, /* that maximum */
	CAUSE_NO_CURVE,
	NR_CAUSES
};

struct decision {
	uint64_t from, to, bytes;
	enum cause cause;
	double slowdown, expected; /* now, and by the curve */
};

/* Starts out zeroed, but for what is given and @limit. */
struct tenant {
	/* Given */
	const struct policy *policy;
	const struct observation *seen;
	struct terms terms;
	uint64_t original; /* the limit to go back to */

	/* Results */
	uint64_t limit, recommended, earned, need;
	uint64_t take; /* to reclaim now; the caller clears it */
	bool sized; /* @needs is up to date, and good enough to take memory on */
	struct needs needs;
	struct account account;
	double risk_ns; /* the cost if all that is at risk came back */
	struct model model;
	unsigned int hands_off; /* epochs for which another's limit stands */
	uint64_t over_since_ns; /* 0, or it has been above its limit since */

	/* Private */
	struct decision decision;
	uint64_t least; /* what it gets even if the budget is overdrawn */
	double scale; /* by which this epoch's plan multiplied the stall curve */
	bool exempt, may_lower; /* in this epoch's plan */
	unsigned int trial_epochs; /* for which it has been refilling */
	struct prices prices;
	struct paging paging;
	uint64_t charge_ns; /* the time that its account has run */
	bool confining; /* its limit is lower than the operator's */
	unsigned int taking_epochs; /* not 0: we have asked for reclaim */
	uint64_t announced; /* the size that taking was last said to head for */
	uint64_t stuck_floor; /* where reclaim gave out, for @stuck_epochs more */
	unsigned int stuck_epochs;
};

/* How a budget stands. It is kept from one epoch to the next. */
struct division {
	uint64_t room; /* given: what the limits above the tenants leave */
	uint64_t budget; /* the policy's, or @room if that is less */
	uint64_t promised; /* the sum of the minima */
	uint64_t needed;
	unsigned int shortage; /* epochs until a shortage counts as over */
	size_t bearer; /* the tenant that lacks most */
};

static inline double target_of(const struct tenant *tenant)
{
	return tenant->terms.slowdown ?: tenant->policy->slowdown;
}

static inline uint64_t horizon_of(const struct tenant *tenant)
{
	return tenant->terms.horizon_ns ?: tenant->policy->horizon_ns;
}

void tenant_free(struct tenant *tenant);

/* Takes at least one tenant. */
void decide_epoch(struct tenant *const *tenants, size_t count,
		  struct division *division);

/* Between epochs. @pinned bytes of it can be neither swapped nor dropped. */
void decide_pinned(struct tenant *tenant, uint64_t pinned);
/* It uses @current at @now_ns; 0 if its limit is not yet in force. */
void decide_usage(struct tenant *tenant, uint64_t current, uint64_t now_ns);
/* Reclaim could not bring it under @limit. */
void decide_stuck(struct tenant *tenant, uint64_t limit);
/* Someone else has changed its limits, and memory.high is now @limit. */
void decide_overruled(struct tenant *tenant, uint64_t limit);

/* Returns true, once, if the calls above have moved its limit. */
bool take_decision(struct tenant *tenant, struct decision *decision);

#endif
