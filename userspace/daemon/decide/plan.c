// SPDX-License-Identifier: GPL-2.0
/* Moves a limit with care, whatever the goal. */
#include "daemon/decide/plan.h"

static bool is_released(const struct tenant *tenant)
{
	const struct pathmm_curve *curve = tenant->seen->curve;

	return tenant->model.trust == TRUST_STALE &&
	       tenant->model.doubt_epochs >= RELEASE_EPOCHS &&
	       (!curve || curve->paused ||
		excess(tenant->seen->sample.time_ns, curve->end_ns) >
			RELEASE_AGE_NS);
}

void set_limit(struct tenant *tenant, uint64_t limit, enum cause cause,
	       uint64_t bytes)
{
	struct decision *decision = &tenant->decision;

	/* The kernel keeps limits in pages, and we compare what it reads back. */
	if (limit != UNLIMITED)
		limit -= limit % tenant->policy->page_bytes;
	if (limit == tenant->limit)
		return;
	*decision = (struct decision){ .from = decision->to ? decision->from :
							      tenant->limit,
				       .to = limit,
				       .bytes = bytes,
				       .cause = cause,
				       .slowdown = tenant->model.measured };
	tenant->limit = limit;
}

uint64_t floor_of(const struct tenant *tenant)
{
	const struct sample *sample = &tenant->seen->sample;
	uint64_t pinned = sample->unreclaimable + tenant->seen->unswappable;
	uint64_t floor = pinned + max_u64(pinned / 8, MIN_HEADROOM);

	if (tenant->stuck_epochs)
		floor = max_u64(floor, tenant->stuck_floor);
	return min_u64(max_u64(floor, sample->min), sample->max);
}

static uint64_t ceiling_of(const struct tenant *tenant)
{
	return max_u64(min_u64(tenant->terms.max, tenant->seen->sample.max),
		       floor_of(tenant));
}

uint64_t holding_limit(const struct tenant *tenant)
{
	const struct sample *sample = &tenant->seen->sample;
	uint64_t used = tenant->terms.paged ? paged_usage(sample) :
					      sample->current;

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
		.used = tenant->seen->sample.current,
		.previous = tenant->earned,
		.weight = tenant->terms.weight,
		.priority = tenant->terms.priority,
		.growing = tenant->model.pressing,
		.unfinished = tenant->model.unfinished,
	};
}

uint64_t step_down(const struct tenant *tenant, uint64_t goal)
{
	uint64_t from = tenant->seen->sample.current;
	uint64_t step = from / STEP_PARTS;

	if (!tenant->policy->acting)
		return goal;
	if (tenant->model.trust != TRUST_SOUND)
		goal = max_u64(goal, min_u64(holding_limit(tenant),
					     ceiling_of(tenant)));
	step = max_u64(step, 2 * dead_band(goal));
	return min_u64(max_u64(goal, excess(from, step)), tenant->limit);
}

bool is_exempt(struct tenant *tenant)
{
	if (tenant->hands_off)
		return true;
	if (!is_released(tenant))
		return false;
	if (tenant->policy->acting)
		set_limit(tenant,
			  min_u64(tenant->original,
				  max_u64(tenant->terms.max, floor_of(tenant))),
			  CAUSE_NO_CURVE, 0);
	return true;
}
