// SPDX-License-Identifier: GPL-2.0
/* Without a budget: the least memory that keeps a tenant within its target. */
#include "daemon/decide/plan.h"

/*
 * The kernel's first reclaim knows nothing of which pages are hot, but it clears
 * their accessed bits. So the first step is small, and the later ones informed.
 */
static uint64_t start_slowly(struct tenant *tenant, uint64_t limit,
			     uint64_t last_stride)
{
	uint64_t used = tenant->seen->sample.current;

	tenant->stride =
		min_u64(excess(used, limit),
			max_u64(4 * last_stride, max_u64(used / 256, MIB)));
	return min_u64(max_u64(limit, used - tenant->stride), tenant->limit);
}

/* From the last day, so that a job which comes round keeps its memory. */
static uint64_t safe_size(const struct tenant *tenant, double cost_ns)
{
	const struct observation *seen = tenant->seen;
	struct pathmm_question question = { .curve = seen->day ?: seen->curve,
					    .recent = seen->curve,
					    .holdings = &seen->sample.holdings,
					    .anon_miss_ns = cost_ns,
					    .file_miss_ns = cost_ns };
	struct pathmm_answer answer = { 0 };

	if (seen->curve && seen->curve->bounded)
		pathmm_size(&question, target_of(tenant), &answer);
	return answer.soft_bytes;
}

void plan_rightsize(struct tenant *tenant, double cost_ns)
{
	struct alloc_claim claim =
		claim_of(tenant, max_u64(tenant->terms.min, DEFAULT_MIN));
	bool sound = tenant->model.trust == TRUST_SOUND;
	uint64_t limit = tenant->limit, stride = tenant->stride;

	tenant->stride = 0;
	tenant->scale = 1;
	tenant->least = claim.min;
	claim.size = alloc_size_for(&claim, RIGHTSIZE_AIM * target_of(tenant));
	tenant->need = need_of(claim, target_of(tenant));
	claim.size = clamp_u64(max_u64(claim.size, safe_size(tenant, cost_ns)),
			       claim.min, claim.max);
	claim.earned = claim.size;
	tenant->earned = claim.earned;
	tenant->recommended = sound ? claim.size : 0;
	if (is_exempt(tenant))
		return;

	if (claim.size > add_capped(limit, limit / 100) || claim.min > limit) {
		move_limit(tenant, &claim, claim.size);
	} else if (sound && claim.size + dead_band(claim.size) < limit) {
		limit = step_down(tenant, claim.size);
		move_limit(tenant, &claim,
			   tenant->policy->acting ?
				   start_slowly(tenant, limit, stride) :
				   limit);
	} else if (limit > claim.max && tenant->terms.max != UNLIMITED) {
		move_limit(tenant, &claim, step_down(tenant, claim.max));
	}
}
