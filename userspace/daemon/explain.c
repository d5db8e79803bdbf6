// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <math.h>

#include "daemon/explain.h"
#include "daemon/log.h"

#define WORDS 256
#define SPEED(slowdown) speed_text(slowdown, (char[WORDS]){ 0 })

/* In a text, the decision's bytes go between the two parts. */
static const struct {
	const char *reason, *before, *after;
} causes[NR_CAUSES] = {
	[CAUSE_CURVE] = { "curve" },
	[CAUSE_NEED] = { "curve", "by all that has been seen of it, it needs ",
			 "" },
	[CAUSE_INSURED] = { "curve" },
	[CAUSE_UNUSED] = { "curve" },
	[CAUSE_SPARE] = { "spare", "it has a use for ",
			  ", and the rest is its share of what nobody needs" },
	[CAUSE_UNKNOWN] = { "spare", "it keeps the ",
			    " that it uses until its needs are known" },
	[CAUSE_HARM] = { "backoff" },
	[CAUSE_RISK] = { "backoff",
			 "under a limit it could now lose more time than is allowed; set a horizon to keep the limit" },
	[CAUSE_MINIMUM] = { "floor", "it must have at least ", "" },
	[CAUSE_PINNED] = { "floor", "it is growing, and ",
			   " of it can be neither swapped nor dropped; add swap to keep it smaller" },
	[CAUSE_STUCK] = { "floor",
			  "the kernel cannot free enough of its memory; check that swap has room" },
	[CAUSE_MAXIMUM] = { "ceiling", "it may have at most ", "" },
	[CAUSE_NO_CURVE] = { "release",
			     "it is no longer being measured, so it gets its old limit back; run \"pathmm doctor\"" },
};

const char *reason_of(enum cause cause)
{
	return causes[cause].reason;
}

static const char *speed_text(double slowdown, char text[WORDS])
{
	double times = 1 + slowdown;

	if (slowdown < 0.005)
		return "at full speed";
	if (slowdown < 0.95)
		snprintf(text, WORDS, "%.0f%% slower", 100 * slowdown);
	else
		snprintf(text, WORDS, "about %.0f times slower",
			 times < 15 ? times : 10 * round(times / 10));
	return text;
}

static void explain_taking(const char *path, const struct tenant *tenant,
			   const struct decision *decision)
{
	char how[WORDS];

	if (decision->cause == CAUSE_UNUSED)
		snprintf(how, WORDS, "it has not needed that for %s",
			 SPAN(horizon_of(tenant)));
	else
		snprintf(how, WORDS,
			 "at about %s a second, it loses at most %g%% of its time even if it wants it all back%s",
			 SIZE(decision->bytes), 100 * target_of(tenant),
			 horizon_of(tenant) ? "" :
					      "; set a horizon to go faster");
	say(LOG_INFO, "%s: taking back %s of the %s that it uses (%s): %s",
	    path, SIZE(decision->from - decision->to), SIZE(decision->from),
	    reason_of(decision->cause), how);
}

void explain_decision(const char *path, const struct tenant *tenant,
		      const struct decision *decision)
{
	const char *after = causes[decision->cause].after;
	char why[WORDS];

	if (decision->cause == CAUSE_INSURED ||
	    decision->cause == CAUSE_UNUSED) {
		explain_taking(path, tenant, decision);
		return;
	}
	if (decision->cause == CAUSE_HARM)
		snprintf(why, WORDS,
			 "it runs %s, which is worse than expected, so it gets memory back",
			 SPEED(decision->slowdown));
	else if (decision->cause != CAUSE_CURVE)
		snprintf(why, WORDS, "%s%s%s", causes[decision->cause].before,
			 after ? SIZE(decision->bytes) : "", after ?: "");
	else if (decision->to < decision->from &&
		 decision->slowdown > THRASHING_STALL)
		snprintf(why, WORDS,
			 "heading for %s; it needs %s to run well, and the memory helps others more",
			 SIZE(decision->bytes), SIZE(tenant->need));
	else
		snprintf(why, WORDS,
			 "heading for %s, where it should run %s; it needs %s to run well",
			 SIZE(decision->bytes), SPEED(decision->expected),
			 SIZE(tenant->need));
	say(LOG_INFO, "%s: %s%s -> %s (%s): %s", path,
	    tenant->policy->acting ? "" : "would set ", SIZE(decision->from),
	    SIZE(decision->to), reason_of(decision->cause), why);
}

void explain_division(const struct policy *policy,
		      const struct division *before, const struct division *now,
		      const char *bearer)
{
	if (now->budget != before->budget && now->budget < policy->budget)
		say(LOG_WARNING,
		    "the limits above the cgroups leave only %s of the budget of %s; raise them, or lower the budget",
		    SIZE(now->budget), SIZE(policy->budget));
	if (now->promised > now->budget && before->promised <= before->budget)
		say(LOG_WARNING,
		    "the minima add up to %s, over the budget of %s, and are scaled down; lower them",
		    SIZE(now->promised), SIZE(now->budget));
	if (now->shortage && !before->shortage)
		say(LOG_WARNING,
		    "the cgroups do not fit: they need %s or more, and the budget is %s; %s bears most of the shortage; raise the budget, or give a min to those that must not suffer",
		    SIZE(now->needed), SIZE(now->budget), bearer);
	else if (before->shortage && !now->shortage)
		say(LOG_INFO, "the cgroups fit in the budget again");
}

void explain_state(const char *path, const struct tenant *tenant,
		   uint64_t epoch)
{
	static const char *const trusts[] = {
		[TRUST_STALE] = "missing or old",
		[TRUST_THIN] = "short of samples",
		[TRUST_FILLING] = "still growing",
		[TRUST_SOUND] = "reliable",
	};
	const struct model *model = &tenant->model;

	say(LOG_DEBUG,
	    "%s: epoch %" PRIu64
	    ": uses %s of %s and needs %s; runs %s, expected %s; its curve is %s and reaches %s; a miss costs %.0f us",
	    path, epoch, SIZE(tenant->seen->sample.current),
	    SIZE(tenant->seen->sample.high), SIZE(tenant->need),
	    SPEED(model->measured), SPEED(model->predicted),
	    trusts[model->trust], SIZE(model->stack_bytes),
	    model->cost_ns / 1000);
	if (tenant->account.earned)
		say(LOG_DEBUG,
		    "%s: may lose %.2f s so far, has lost %.2f s, and could lose %.2f s more; it should keep %s",
		    path, tenant->account.earned / 1e9,
		    tenant->account.paid / 1e9, tenant->risk_ns / 1e9,
		    SIZE(tenant->needs.sizes.worth));
}
