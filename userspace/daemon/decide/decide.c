// SPDX-License-Identifier: GPL-2.0
/* One epoch, and what keeps a tenant from hanging between two. */
#include <math.h>
#include <stdlib.h>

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
	return known ? exp(logs / known) : 0;
}

/* Misses may be measured to be dearer than assumed, but never cheaper. */
static void set_prices(struct tenant *tenant, double measured_ns)
{
	const struct observation *seen = tenant->seen;
	double disk_ns = (double)tenant->policy->miss_ns;
	double compressed =
		seen->only_zram ?
			1 :
			fmin(1, (double)seen->sample.zswapped /
					(double)(seen->sample.swapped + 1));
	struct prices *prices = &tenant->prices;

	prices->least[POOL_FILE] = disk_ns;
	prices->least[POOL_ANON] =
		disk_ns - compressed * fmax(0, disk_ns - COMPRESSED_COST_NS);
	for (int pool = 0; pool < NR_POOLS; pool++)
		prices->most[pool] = fmax(prices->least[pool], measured_ns);
}

static void update(struct tenant *tenant, double typical_ns)
{
	const struct policy *policy = tenant->policy;
	const struct observation *seen = tenant->seen;
	double earlier_ns = (double)seen->past.present.miss_ns;
	struct model *model = &tenant->model;
	struct model_input input = {
		.sample = &seen->sample,
		.curve = seen->curve,
		.file_bytes = seen->file_bytes,
		.unswappable = seen->unswappable,
		.limit = policy->acting ? seen->sample.high : UNLIMITED,
		.interval_ns = policy->interval_ns,
		.default_cost_ns = typical_ns	      ?:
					   earlier_ns ?:
							(double)policy->miss_ns,
	};
	struct needs_input question = { .seen = seen,
					.prices = &tenant->prices,
					.slowdown = target_of(tenant),
					.horizon_ns = horizon_of(tenant) };

	tenant->hands_off -= !!tenant->hands_off;
	tenant->stuck_epochs -= !!tenant->stuck_epochs;
	if (tenant->terms.paged)
		paging_apply(&tenant->paging, model, &input);
	model_update(model, &input);
	question.measured_ns = model->cost_ns ?: earlier_ns;
	set_prices(tenant, question.measured_ns ?: typical_ns);
	/* A curve with bounds says for itself how little it knows. */
	tenant->sized = model->trust != TRUST_STALE && seen->curve->window_ns &&
			(seen->curve->bounded || model->trust == TRUST_SOUND);
	if (tenant->sized)
		needs_update(&tenant->needs, &question);
	tenant->sized &= seen->recalled;
}

void decide_epoch(struct tenant *const *tenants, size_t count,
		  struct division *division)
{
	double typical_ns = typical_cost(tenants, count);

	for (size_t i = 0; i < count; i++) {
		update(tenants[i], typical_ns);
		if (!tenants[i]->policy->budget)
			plan_rightsize(tenants[i]);
	}
	if (tenants[0]->policy->budget)
		plan_budget(tenants, count, division);
}

void tenant_free(struct tenant *tenant)
{
	free(tenant->model.points);
	paging_free(&tenant->paging);
	history_clear(&tenant->needs.fresh);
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
