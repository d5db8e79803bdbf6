// SPDX-License-Identifier: GPL-2.0
/* Moves a limit with care, whatever the goal. */
#include "base/clock.h"
#include "daemon/log.h"
#include "daemon/plan.h"

#define RELEASE_EPOCHS 10 /* without a curve, before the limit is given up */
#define RELEASE_AGE_NS (60 * NS_PER_S) /* for one that is only late */

static bool is_released(const struct tenant *tenant)
{
	const struct pathmm_curve *curve = tenant->curve;

	return tenant->model.trust == TRUST_STALE &&
	       tenant->model.doubt_epochs >= RELEASE_EPOCHS &&
	       (!curve || curve->paused ||
		excess(tenant->sample.time_ns, curve->end_ns) > RELEASE_AGE_NS);
}

uint64_t floor_of(const struct tenant *tenant)
{
	return min_u64(max_u64(safe_floor(tenant), tenant->sample.min),
		       tenant->sample.max);
}

static uint64_t ceiling_of(const struct tenant *tenant)
{
	return max_u64(min_u64(tenant->terms.max, tenant->sample.max),
		       floor_of(tenant));
}

uint64_t holding_limit(const struct tenant *tenant)
{
	uint64_t used = tenant->sample.current;

	return min_u64(tenant->limit, used + dead_band(used));
}

struct alloc_claim claim_of(const struct tenant *tenant, uint64_t least)
{
	uint64_t ceiling = ceiling_of(tenant);

	return (struct alloc_claim){
		.points = tenant->model.points,
		.nr_points = tenant->model.nr_points,
		.min = clamp_u64(least, floor_of(tenant), ceiling),
		.max = ceiling,
		.used = tenant->sample.current,
		.previous = tenant->earned,
		.weight = tenant->terms.weight,
		.priority = tenant->terms.priority,
		.growing = tenant->model.pressing,
		.unfinished = tenant->model.unfinished,
	};
}

uint64_t need_of(struct alloc_claim claim, double target)
{
	claim.min = 0;
	claim.max = UNLIMITED;
	return alloc_size_for(&claim, target);
}

/* The curve adds margins to sizes, so it speaks only of one at its limit. */
static double present_stall(const struct tenant *tenant,
			    const struct alloc_claim *claim)
{
	if (!tenant->model.pressing)
		return tenant->model.measured;
	return alloc_stall(claim, claim->used) / tenant->scale;
}

void move_limit(struct daemon *daemon, struct tenant *tenant,
		const struct alloc_claim *claim, uint64_t limit)
{
	const struct model *model = &tenant->model;
	bool up = limit > tenant->limit;

	if (up && model->contradicted)
		decide(daemon, tenant, limit, REASON_BACKOFF,
		       "it is slowed by %.1f%%, where the curve says %.1f%%",
		       100 * model->measured, 100 * model->predicted);
	else if (up && tenant->limit < tenant->least)
		decide(daemon, tenant, limit, REASON_FLOOR,
		       "it must have at least %s", SIZE(tenant->least));
	else if (!up && limit >= claim->max)
		decide(daemon, tenant, limit, REASON_CEILING,
		       "it may have at most %s", SIZE(claim->max));
	else if (model->trust != TRUST_SOUND && !up)
		decide(daemon, tenant, limit, REASON_SPARE,
		       "it keeps the %s that it uses until its curve is sound",
		       SIZE(claim->used));
	else if (up ? tenant->limit >= claim->earned :
		      limit > max_u64(claim->used, claim->earned))
		decide(daemon, tenant, limit, REASON_SPARE,
		       "it uses %s and earns %s; the rest is a share of what nobody needs",
		       SIZE(claim->used), SIZE(claim->earned));
	else
		decide(daemon, tenant, limit, REASON_CURVE,
		       "heading for %s, with a slowdown of %.1f%% against %.1f%% at the %s that it uses; it fits in %s",
		       SIZE(claim->size),
		       100 * alloc_stall(claim, claim->size) / tenant->scale,
		       100 * present_stall(tenant, claim), SIZE(claim->used),
		       SIZE(tenant->need));
}

uint64_t step_down(const struct daemon *daemon, const struct tenant *tenant,
		   uint64_t goal)
{
	uint64_t from = tenant->sample.current;
	uint64_t step = from / 4;

	if (!is_managing(daemon))
		return goal;
	if (tenant->model.trust != TRUST_SOUND)
		goal = max_u64(goal, min_u64(holding_limit(tenant),
					     ceiling_of(tenant)));
	if (!daemon->config.budget)
		step = min_u64(step, excess(from, goal) / 2);
	step = max_u64(step, 2 * dead_band(goal));
	return min_u64(max_u64(goal, excess(from, step)), tenant->limit);
}

bool is_exempt(struct daemon *daemon, struct tenant *tenant)
{
	if (tenant->hands_off)
		return true;
	if (!is_released(tenant))
		return false;
	if (is_managing(daemon))
		decide(daemon, tenant,
		       min_u64(tenant->undo.knobs[KNOB_HIGH].value,
			       max_u64(tenant->terms.max, floor_of(tenant))),
		       REASON_RELEASE,
		       "it has had no fresh curve for %u epochs",
		       tenant->model.doubt_epochs);
	return true;
}

void plan(struct daemon *daemon)
{
	if (daemon->config.budget) {
		plan_budget(daemon);
		return;
	}
	for_each_tenant(tenant, daemon)
		if (is_active(tenant))
			plan_rightsize(daemon, tenant);
}
