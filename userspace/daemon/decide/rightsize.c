// SPDX-License-Identifier: GPL-2.0
/*
 * Without a budget: as much memory saved as the promise allows. Memory is taken
 * by reclaim, so that it is free to return. Under a limit it could be pushed out
 * again and again, so one stands only while the balance would pay for that too.
 */
#include <math.h>

#include "daemon/decide/plan.h"

static double pages(const struct tenant *tenant, uint64_t bytes)
{
	return (double)bytes / (double)tenant->policy->page_bytes;
}

/* Returns the bytes that our doing made the kernel take. */
static uint64_t book_epoch(struct tenant *tenant)
{
	const struct sample *now = &tenant->seen->sample;
	const struct activity *epoch = last_epoch(&tenant->model);
	double taken = tenant->confining || tenant->taking_epochs ?
			       epoch->reclaimed :
			       0;
	double anon_back = epoch->refaults - epoch->file_refaults;
	double anon =
		fmin(taken,
		     fmax(0,
			  epoch->swap_growth /
					  (double)tenant->policy->page_bytes +
				  anon_back));
	struct statement statement = {
		.allowance = target_of(tenant) * fmax(epoch->wall, epoch->work),
		.taken = { anon, taken - anon },
		/* The kernel may have forgotten that it evicted a page. */
		.returned = { anon_back + fmax(0, epoch->major_faults -
							  epoch->refaults),
			      epoch->file_refaults },
		.swapped = pages(tenant, now->swapped),
		.lost = epoch->lost,
		.confined = tenant->confining && tenant->model.pressing,
	};

	account_book(&tenant->account, &statement, &tenant->prices);
	tenant->charge_ns += (uint64_t)epoch->wall;
	if (!tenant->seen->reclaiming)
		tenant->taking_epochs -= !!tenant->taking_epochs;
	return (uint64_t)taken * tenant->policy->page_bytes;
}

/* From then on, the operator vouches for all memory above its need. */
static bool is_past_horizon(const struct tenant *tenant)
{
	uint64_t horizon_ns = horizon_of(tenant),
		 watched_ns = tenant->needs.watched_ns;

	return horizon_ns &&
	       max_u64(tenant->charge_ns,
		       watched_ns + watched_ns / HORIZON_GAP_PARTS) >=
		       horizon_ns;
}

/* What would be left of the balance if all that is at risk came back. */
static double spare_ns(struct tenant *tenant, uint64_t need)
{
	const struct account *account = &tenant->account;
	double at_most =
		is_past_horizon(tenant) ?
			pages(tenant,
			      excess(need, tenant->seen->sample.current)) :
			INFINITY;

	tenant->risk_ns = account_risk(account, &tenant->prices, at_most);
	return account->earned - account->paid - tenant->risk_ns;
}

/* Before a limit can be lifted, it may push all out and stop every thread. */
static double limit_risk_ns(const struct tenant *tenant, uint64_t limit)
{
	const struct activity *epoch = last_epoch(&tenant->model);
	const double *most = tenant->prices.most;

	return pages(tenant, max_u64(limit, tenant->seen->sample.current)) *
		       fmax(most[POOL_ANON], most[POOL_FILE]) +
	       LIFT_EPOCHS * (double)tenant->policy->interval_ns *
		       fmax(1, epoch->cpu / epoch->wall);
}

static bool is_affordable(const struct tenant *tenant, uint64_t limit,
			  double spare)
{
	return is_past_horizon(tenant) || spare >= limit_risk_ns(tenant, limit);
}

/* The operator's own limit, but that a cgroup which it starves gets its need. */
static uint64_t open_limit(const struct tenant *tenant,
			   const struct alloc_claim *claim)
{
	return min_u64(max_u64(tenant->original, claim->size),
		       tenant->terms.max == UNLIMITED ? UNLIMITED : claim->max);
}

static void follow_need(struct tenant *tenant, const struct alloc_claim *claim,
			bool may_lower)
{
	uint64_t need = claim->size, limit = tenant->limit;

	if (claim->min <= limit &&
	    need <= add_capped(limit, limit / RAISE_PARTS) &&
	    !(may_lower && need + dead_band(need) < limit))
		return;
	if (need == claim->min)
		set_limit(tenant, need, CAUSE_MINIMUM, need);
	else
		set_limit(tenant, need,
			  need == claim->max ? CAUSE_MAXIMUM : CAUSE_NEED,
			  need);
}

static void place_limit(struct tenant *tenant, const struct alloc_claim *claim,
			double spare)
{
	uint64_t open = open_limit(tenant, claim), need = claim->size;
	double strain = tenant->account.strain;

	if (tenant->limit >
	    open + (open == claim->max ?
			    0 :
			    min_u64(dead_band(open), UNLIMITED - open)))
		set_limit(tenant, step_down(tenant, open), CAUSE_MAXIMUM, open);
	else if (tenant->confining && strain > target_of(tenant) * STRAIN_NS)
		set_limit(tenant, open, CAUSE_HARM, 0);
	else if (tenant->confining &&
		 !is_affordable(tenant, max_u64(need, tenant->limit), spare))
		set_limit(tenant, open, CAUSE_RISK, 0);
	else
		follow_need(tenant, claim,
			    tenant->sized && !strain &&
				    tenant->needs.doubt != PATHMM_SQUEEZED &&
				    claim->used <= need + dead_band(need) &&
				    is_affordable(tenant, need, spare));
	tenant->confining = tenant->limit < tenant->original &&
			    tenant->limit + tenant->policy->page_bytes <= open;
}

static void announce_taking(struct tenant *tenant, uint64_t used, uint64_t goal)
{
	uint64_t last = tenant->announced;

	if (tenant->decision.to || (goal < 2 * last && last < 2 * goal))
		return;
	tenant->announced = goal;
	tenant->decision = (struct decision){
		.from = used,
		.to = goal,
		.cause = is_past_horizon(tenant) ? CAUSE_UNUSED : CAUSE_INSURED,
		.bytes = (uint64_t)(target_of(tenant) * NS_PER_S /
				    tenant->prices.most[POOL_ANON]) *
			 tenant->policy->page_bytes,
	};
}

static void take(struct tenant *tenant, const struct alloc_claim *claim,
		 double spare, uint64_t last_taken)
{
	const struct sample *sample = &tenant->seen->sample;
	double held[NR_POOLS] = { pages(tenant, sample->anon),
				  pages(tenant, sample->holdings.cache_bytes) };
	uint64_t used = claim->used, goal = clamp_u64(tenant->needs.sizes.worth,
						      claim->min, claim->size);
	uint64_t bytes;

	if (tenant->confining && !is_past_horizon(tenant))
		spare -= limit_risk_ns(tenant, tenant->limit);
	bytes = (uint64_t)fmin(pages_for(spare, held, &tenant->prices),
			       pages(tenant, used)) *
		tenant->policy->page_bytes;
	bytes = excess(bytes, RECLAIM_OVERSHOOT);
	if (is_past_horizon(tenant))
		bytes += excess(used, claim->size);
	/* A first reclaim knows nothing of what is hot, and informs the next. */
	bytes = min_u64(bytes, clamp_u64(TAKE_GROWTH * last_taken,
					 max_u64(used / FIRST_TAKE_PARTS, MIB),
					 used / STEP_PARTS));
	bytes = min_u64(bytes, excess(used, goal));
	if (bytes < MIN_STAIR || used < goal + dead_band(goal) / 2)
		return;
	tenant->take = bytes;
	tenant->taking_epochs = COUNTER_LAG_EPOCHS;
	announce_taking(tenant, used, goal);
}

void plan_rightsize(struct tenant *tenant)
{
	struct alloc_claim claim =
		claim_of(tenant, max_u64(tenant->terms.min, DEFAULT_MIN));
	uint64_t taken = 0;
	double spare;

	claim.size = clamp_u64(tenant->needs.sizes.need, claim.min, claim.max);
	tenant->need = tenant->needs.sizes.need;
	tenant->recommended = tenant->sized ? claim.size : 0;
	if (tenant->policy->acting && tenant->model.epochs)
		taken = book_epoch(tenant);
	spare = spare_ns(tenant, claim.size);
	if (is_exempt(tenant)) {
		tenant->confining = false;
	} else if (!tenant->policy->acting) {
		if (tenant->sized && tenant->needs.doubt == PATHMM_SURE)
			follow_need(tenant, &claim, true);
	} else if (tenant->model.epochs) {
		place_limit(tenant, &claim, spare);
		if (tenant->sized && !tenant->account.strain &&
		    !tenant->seen->reclaiming)
			take(tenant, &claim, spare, taken);
	}
}
