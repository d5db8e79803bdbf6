// SPDX-License-Identifier: GPL-2.0
/* Under a budget: what each tenant claims, and the order in which limits move. */
#include <limits.h>

#include "base/support.h"
#include "daemon/decide/plan.h"

struct plan {
	const struct policy *policy;
	struct division *division;
	struct tenant *const *tenants;
	struct alloc_claim *claims;
	size_t count;
};

/* What it would take to meet @target, whether or not it may have that. */
static uint64_t need_of(struct alloc_claim claim, double target)
{
	claim.min = 0;
	claim.max = UNLIMITED;
	return alloc_size_for(&claim, target);
}

/* Moves a limit, and says why the allocator wanted that. */
static void move_limit(struct tenant *tenant, const struct alloc_claim *claim,
		       uint64_t limit)
{
	bool up = limit > tenant->limit;

	if (up && tenant->model.contradicted)
		set_limit(tenant, limit, CAUSE_HARM, 0);
	else if (up && tenant->limit < tenant->least)
		set_limit(tenant, limit, CAUSE_MINIMUM, tenant->least);
	else if (!up && limit >= claim->max)
		set_limit(tenant, limit, CAUSE_MAXIMUM, claim->max);
	else if (!up && tenant->model.trust != TRUST_SOUND)
		set_limit(tenant, limit, CAUSE_UNKNOWN, claim->used);
	else if (up ? tenant->limit >= claim->earned :
		      limit > max_u64(claim->used, claim->earned))
		set_limit(tenant, limit, CAUSE_SPARE, claim->earned);
	else
		set_limit(tenant, limit, CAUSE_CURVE, claim->size);
	tenant->decision.expected =
		alloc_stall(claim, claim->size) / tenant->scale;
}

/* The part of each configured minimum that the budget can honour. */
static double honoured_share(const struct plan *plan)
{
	struct division *division = plan->division;

	division->promised = 0;
	for (size_t i = 0; i < plan->count; i++)
		division->promised += plan->tenants[i]->terms.min;
	return (double)division->budget /
	       (double)max_u64(division->promised, division->budget);
}

/* Whether it claims much more than it has, or than its curve has seen. */
static bool is_projected(const struct tenant *tenant)
{
	uint64_t known = max_u64(tenant->model.stack_bytes,
				 tenant->seen->sample.current);

	return tenant->need > known + known / 4;
}

/*
 * A scan that twice the budget would not help only keeps the kernel busy with
 * what it holds. Nearer its size, Linux or a pager may keep a part of it.
 */
static bool is_futile(const struct tenant *tenant,
		      const struct alloc_claim *claim, uint64_t budget)
{
	double far = alloc_stall(claim, 2 * budget);

	return tenant->model.trust == TRUST_SOUND && !tenant->terms.paged &&
	       far > FUTILE_STALL &&
	       far > 0.95 * alloc_stall(claim, claim->used);
}

static void make_claims(struct plan *plan, uint64_t budget)
{
	uint64_t share = budget / plan->count;
	double honoured = honoured_share(plan);

	for (size_t i = 0; i < plan->count; i++) {
		struct tenant *tenant = plan->tenants[i];
		struct alloc_claim *claim = &plan->claims[i];
		struct model *model = &tenant->model;
		uint64_t least = max_u64(min_u64(DEFAULT_MIN, share / 4),
					 (uint64_t)(honoured *
						    (double)tenant->terms.min));

		/* An unknown newcomer cannot push the others below their share. */
		if (model->trust != TRUST_SOUND)
			least = max_u64(least,
					min_u64(holding_limit(tenant),
						max_u64(share,
							tenant->earned)));
		*claim = claim_of(tenant, least);
		if (tenant->hands_off && tenant->limit < budget) {
			claim->min = tenant->limit;
			claim->max = tenant->limit;
		}
		claim->futile = is_futile(tenant, claim, budget);
		claim->remembered = tenant->sized ? tenant->needs.sizes.need :
						    0;
		tenant->least = claim->min;
		tenant->need = need_of(*claim, target_of(tenant));
		if (plan->policy->goal != ALLOC_FAIR && is_projected(tenant))
			claim->weight *= PROJECTED_WEIGHT;
		/* Hysteresis also defends a working set that was found in place. */
		if (tenant->need <= claim->used + claim->used / 8)
			claim->previous =
				max_u64(claim->previous, tenant->need);

		/* Throughput is about time, of which an idler has little to lose. */
		tenant->scale = plan->policy->goal == ALLOC_FAIR ? 1 :
								   model->duty;
		for (size_t p = 0; p < model->nr_points; p++)
			model->points[p].stall *= tenant->scale;
	}
}

/*
 * A tenant misses as much as before until it has read back what it was given
 * room for. Judged meanwhile, two that thrash would trade the memory for ever.
 */
static void protect_trials(struct plan *plan, uint64_t spare)
{
	int top = INT_MIN;

	for (size_t i = 0; i < plan->count; i++) {
		const struct alloc_claim *claim = &plan->claims[i];

		spare = excess(spare, claim->min);
		if (plan->tenants[i]->need > claim->min &&
		    claim->priority > top)
			top = claim->priority;
	}
	for (size_t i = 0; i < plan->count; i++) {
		struct tenant *tenant = plan->tenants[i];
		struct alloc_claim *claim = &plan->claims[i];
		uint64_t kept =
			excess(min_u64(tenant->earned, claim->max), claim->min);

		tenant->trial_epochs = tenant->model.refill_epochs ?
					       tenant->trial_epochs + 1 :
					       0;
		if (!tenant->trial_epochs ||
		    tenant->trial_epochs > TRIAL_EPOCHS ||
		    claim->priority < top)
			continue;
		kept = min_u64(kept, spare);
		claim->min += kept;
		spare -= kept;
	}
}

static void find_shortage(const struct plan *plan)
{
	struct division *division = plan->division;
	uint64_t needed = 0, worst = 0;

	for (size_t i = 0; i < plan->count; i++) {
		const struct tenant *tenant = plan->tenants[i];
		uint64_t lack = excess(tenant->need, plan->claims[i].size);

		if (tenant->model.trust != TRUST_SOUND)
			continue;
		needed += max_u64(min_u64(tenant->need, tenant->terms.max),
				  plan->claims[i].min);
		if (lack >= worst) {
			worst = lack;
			division->bearer = i;
		}
	}
	division->needed = needed;
	division->shortage = needed > division->budget ?
				     SHORTAGE_EPOCHS :
				     excess(division->shortage, 1);
}

static uint64_t wanted_raise(const struct tenant *tenant,
			     const struct alloc_claim *claim)
{
	uint64_t limit = tenant->limit, raise = excess(claim->size, limit);

	if (!raise || limit < claim->min || tenant->model.contradicted)
		return raise;
	/* One that has ample room gains nothing from a larger share of the spare. */
	if (limit - limit / 4 > max_u64(claim->used, claim->earned))
		return 0;
	return raise > dead_band(limit) ? raise : 0;
}

static uint64_t committed(const struct tenant *tenant, uint64_t budget)
{
	return tenant->exempt && tenant->limit > budget ?
		       tenant->seen->sample.current :
		       tenant->limit;
}

/* Lowers limits only as far as the budget and the raises demand it. */
static uint64_t lower_limits(const struct plan *plan, uint64_t budget)
{
	uint64_t total = 0, raises = 0;

	for (size_t i = 0; i < plan->count; i++) {
		struct tenant *tenant = plan->tenants[i];
		const struct alloc_claim *claim = &plan->claims[i];

		tenant->exempt = is_exempt(tenant);
		if (!tenant->exempt && tenant->limit > claim->size &&
		    tenant->limit > min_u64(claim->max, budget))
			move_limit(tenant, claim,
				   step_down(tenant, claim->size));
		else
			tenant->may_lower = !tenant->exempt;
		total += committed(tenant, budget);
		raises += tenant->exempt ? 0 : wanted_raise(tenant, claim);
	}
	for (int small = 0; small < 2; small++) {
		for (size_t i = 0; i < plan->count && total + raises > budget;
		     i++) {
			struct tenant *tenant = plan->tenants[i];
			const struct alloc_claim *claim = &plan->claims[i];
			uint64_t before = tenant->limit;

			if (!tenant->may_lower ||
			    excess(before, claim->size) <=
				    (small ? 256 * KIB :
					     dead_band(claim->size)))
				continue;
			move_limit(tenant, claim,
				   step_down(tenant, claim->size));
			tenant->may_lower = false;
			total -= before - tenant->limit;
		}
	}
	return excess(budget, total);
}

/* What is earned comes before gifts, and only a floor may overdraw @room. */
static void raise_limits(const struct plan *plan, uint64_t room)
{
	for (int gifts = 0; gifts < 2; gifts++) {
		for (size_t i = 0; i < plan->count; i++) {
			struct tenant *tenant = plan->tenants[i];
			const struct alloc_claim *claim = &plan->claims[i];
			uint64_t raise =
				min_u64(wanted_raise(tenant, claim), room);

			if (tenant->exempt ||
			    (claim->earned <= tenant->limit) != gifts)
				continue;
			raise = max_u64(raise,
					excess(tenant->least, tenant->limit));
			if (raise < 256 * KIB &&
			    floor_of(tenant) <= tenant->limit)
				continue;
			room = excess(room, raise);
			move_limit(tenant, claim, tenant->limit + raise);
		}
	}
}

/* What is swapped to zram still takes memory, and no cgroup is charged for it. */
static uint64_t less_zram(const struct plan *plan)
{
	uint64_t budget = plan->policy->budget, bytes = 0;

	for (size_t i = 0; i < plan->count; i++)
		bytes += plan->tenants[i]->seen->zram_bytes;
	/* Each byte less sends more to zram, which must not feed on itself. */
	return budget - min_u64(bytes, budget / 2);
}

static void divide_budget(struct plan *plan)
{
	uint64_t budget = min_u64(plan->division->budget, less_zram(plan));
	struct alloc_request request = {
		.goal = plan->policy->goal,
		/* Usage overshoots memory.high a little, and must not reach a max. */
		.budget = budget - min_u64(budget / 64, plan->count * MIB),
		.target = plan->policy->slowdown,
		.hysteresis = HYSTERESIS,
	};
	bool informed = false;

	make_claims(plan, request.budget);
	protect_trials(plan, request.budget);
	if (allocate(&request, plan->claims, plan->count))
		return;
	for (size_t i = 0; i < plan->count; i++) {
		struct tenant *tenant = plan->tenants[i];

		tenant->may_lower = false;
		tenant->earned = plan->claims[i].earned;
		tenant->recommended = plan->claims[i].size;
		informed |= tenant->model.epochs >= 2;
	}
	if (!informed)
		return;
	find_shortage(plan);
	raise_limits(plan, lower_limits(plan, request.budget));
}

void plan_budget(struct tenant *const *tenants, size_t count,
		 struct division *division)
{
	struct plan plan = { tenants[0]->policy, division, tenants,
			     must_alloc(count, sizeof(*plan.claims)), count };

	division->budget = min_u64(plan.policy->budget, division->room);
	division->bearer = 0;
	divide_budget(&plan);
	free(plan.claims);
}
