// SPDX-License-Identifier: GPL-2.0
/* One epoch, and what keeps a tenant from hanging between two. */
#include <math.h>

#include "daemon/decide/plan.h"

/* Tenants mostly share their disks, so one's cost is a fair guess at another's. */
static double typical_cost(struct tenant *const *tenants, size_t count)
{
	double logs = 0, known = 0;

	for (size_t i = 0; i < count; i++) {
		if (tenants[i]->model.cost_ns) {
			logs += log(tenants[i]->model.cost_ns);
			known++;
		}
	}
	return known ? exp(logs / known) : DEFAULT_COST_NS;
}

void decide_epoch(struct tenant *const *tenants, size_t count,
		  struct division *division)
{
	double cost_ns = typical_cost(tenants, count);

	for (size_t i = 0; i < count; i++) {
		struct tenant *tenant = tenants[i];
		const struct policy *policy = tenant->policy;
		const struct observation *seen = tenant->seen;
		struct model_input input = {
			.sample = &seen->sample,
			.curve = seen->curve,
			.file_bytes = seen->file_bytes,
			.unswappable = seen->unswappable,
			.limit = policy->acting ? seen->sample.high : UNLIMITED,
			.interval_ns = policy->interval_ns,
			.target = target_of(tenant),
			.default_cost_ns = cost_ns,
			.rightsize = !policy->budget,
		};

		tenant->hands_off -= !!tenant->hands_off;
		tenant->stuck_epochs -= !!tenant->stuck_epochs;
		model_update(&tenant->model, &input);
		if (!policy->budget)
			plan_rightsize(tenant,
				       tenant->model.cost_ns ?: cost_ns);
	}
	if (tenants[0]->policy->budget)
		plan_budget(tenants, count, division);
}

/* Without swap to go to, growth at the limit soon means sleeping. */
void decide_pinned(struct tenant *tenant, uint64_t pinned)
{
	if (pinned + MIN_HEADROOM / 2 <= tenant->limit)
		return;
	tenant->stuck_floor = 2 * pinned + MIN_HEADROOM;
	tenant->stuck_epochs = GROWTH_EPOCHS;
	set_limit(tenant, tenant->stuck_floor, CAUSE_PINNED, pinned);
}

/* Whatever the cause, a lasting excess means that it is being throttled. */
void decide_usage(struct tenant *tenant, uint64_t current, uint64_t now_ns)
{
	if (current <= tenant->limit + max_u64(tenant->limit / 100, MIB))
		tenant->over_since_ns = 0;
	else if (!tenant->over_since_ns)
		tenant->over_since_ns = now_ns;
	else if (now_ns - tenant->over_since_ns > NS_PER_S)
		decide_stuck(tenant, current + current / 4);
}

void decide_stuck(struct tenant *tenant, uint64_t limit)
{
	tenant->stuck_floor = limit;
	tenant->stuck_epochs = STUCK_EPOCHS;
	set_limit(tenant, max_u64(limit, tenant->limit), CAUSE_STUCK, 0);
}

void decide_overruled(struct tenant *tenant, uint64_t limit)
{
	tenant->hands_off = HANDS_OFF_EPOCHS;
	tenant->limit = limit;
}

bool take_decision(struct tenant *tenant, struct decision *decision)
{
	*decision = tenant->decision;
	tenant->decision = (struct decision){ 0 };
	return decision->from != decision->to;
}
