// SPDX-License-Identifier: GPL-2.0
/* Without a budget: the least memory that keeps a tenant within its target. */
#include "daemon/plan.h"

#define MIN_PATIENCE 4
#define MAX_PATIENCE 900

/* Measured stall scatters about the prediction, so rightsize aims lower. */
#define RIGHTSIZE_AIM 0.75

/*
 * A need is remembered for between one and two spells of patience. Growing back
 * after a shrink shows a cycle longer than that, and lengthens the spell.
 */
static uint64_t remember_peak(struct peak *peak, uint64_t need, uint64_t limit)
{
	if (!peak->patience)
		peak->patience = MIN_PATIENCE;
	if (peak->shrunk && need > add_capped(limit, limit / 8)) {
		peak->patience =
			min_u64(4 * (uint64_t)peak->patience, MAX_PATIENCE);
		peak->shrunk = false;
	}
	if (++peak->age > peak->patience) {
		peak->older = peak->newer;
		peak->newer = 0;
		peak->age = 0;
	}
	peak->newer = max_u64(peak->newer, need);
	return max_u64(peak->older, peak->newer);
}

/*
 * The kernel's first reclaim knows nothing of which pages are hot, but it clears
 * their accessed bits. So the first step is small, and the later ones informed.
 */
static uint64_t start_slowly(struct tenant *tenant, uint64_t limit,
			     uint64_t last_stride)
{
	uint64_t used = tenant->sample.current;

	tenant->stride =
		min_u64(excess(used, limit),
			max_u64(4 * last_stride, max_u64(used / 256, MIB)));
	return min_u64(max_u64(limit, used - tenant->stride), tenant->limit);
}

void plan_rightsize(struct daemon *daemon, struct tenant *tenant)
{
	struct alloc_request request = {
		.goal = ALLOC_RIGHTSIZE,
		.target = RIGHTSIZE_AIM * target_of(daemon, tenant),
	};
	struct alloc_claim claim =
		claim_of(tenant, max_u64(tenant->terms.min, DEFAULT_MIN));
	const struct guard *guard = &tenant->model.guard;
	bool sound = tenant->model.trust == TRUST_SOUND;
	uint64_t limit = tenant->limit, stride = tenant->stride;
	bool guarded;

	tenant->stride = 0;
	tenant->scale = 1;
	tenant->least = claim.min;
	allocate(&request, &claim, 1);
	tenant->need = need_of(claim, target_of(daemon, tenant));
	guarded = guard->epochs_left && claim.size <= guard->size;
	/* A guard has its own memory, so it stays out of the peak's. */
	if (sound)
		claim.size =
			max_u64(claim.size,
				remember_peak(&tenant->peak,
					      guarded ? 0 : claim.size, limit));
	claim.size = clamp_u64(max_u64(claim.size, tenant->safe), claim.min,
			       claim.max);
	claim.earned = claim.size;
	tenant->earned = claim.earned;
	tenant->recommended = sound ? claim.size : 0;
	if (is_exempt(daemon, tenant))
		return;

	if (claim.size > add_capped(limit, limit / 100) || claim.min > limit) {
		move_limit(daemon, tenant, &claim, claim.size);
	} else if (sound && claim.size + dead_band(claim.size) < limit) {
		limit = step_down(daemon, tenant, claim.size);
		move_limit(daemon, tenant, &claim,
			   is_managing(daemon) ?
				   start_slowly(tenant, limit, stride) :
				   limit);
		tenant->peak.shrunk = true;
	} else if (limit > claim.max && tenant->terms.max != UNLIMITED) {
		move_limit(daemon, tenant, &claim,
			   step_down(daemon, tenant, claim.max));
	}
}
