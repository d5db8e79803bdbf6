/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Takes observations, and returns limits with their reasons. Nothing in this
 * folder reads a file or a clock or prints, so it runs in simulated time too.
 */
#ifndef PATHMM_DAEMON_DECIDE_H
#define PATHMM_DAEMON_DECIDE_H

#include "daemon/decide/model.h"

struct policy {
	enum alloc_goal goal;
	uint64_t budget; /* 0: none */
	double slowdown;
	uint64_t interval_ns, page_bytes;
	bool acting; /* or else decisions are only advice */
};

/* What the operator has said of one cgroup. */
struct terms {
	uint64_t min, max;
	double weight;
	int priority;
	double slowdown; /* 0: the policy's */
	bool paged;
};

/* Why a limit moved, and what the decision's @bytes are then. */
enum cause {
	CAUSE_CURVE, /* the size that it is heading for */
	CAUSE_SPARE, /* the size that it has earned */
	CAUSE_UNKNOWN, /* what it uses, and keeps while its curve is unsure */
	CAUSE_HARM,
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
	struct model model;
	unsigned int hands_off; /* epochs for which another's limit stands */
	uint64_t over_since_ns; /* 0, or it has been above its limit since */

	/* Private */
	struct decision decision;
	uint64_t least; /* what it gets even if the budget is overdrawn */
	double scale; /* by which this epoch's plan multiplied the stall curve */
	bool exempt, may_lower; /* in this epoch's plan */
	unsigned int trial_epochs; /* for which it has been refilling */
	uint64_t stride; /* what rightsize last took, while it is shrinking */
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
