// SPDX-License-Identifier: GPL-2.0
/* How far to believe a curve, and what to do when the cgroup belies it. */
#include "daemon/decide/model_parts.h"

bool is_fresh(const struct model_input *in)
{
	const struct pathmm_curve *curve = in->curve;

	return curve && !curve->paused &&
	       (!curve->end_ns ||
		excess(in->sample->time_ns, curve->end_ns) <=
			curve->window_ns + 2 * in->interval_ns);
}

static uint64_t sampled_references(const struct pathmm_curve *curve)
{
	return curve->references +
	       curve->first_touches * curve->page_bytes /
		       max_u64(curve->resolution_bytes, curve->page_bytes);
}

/*
 * A stack well beyond what is resident has seen all there is to lose, and a scan
 * that thrashes has nothing to lose. Any other may be about to fit.
 */
static bool is_filling(const struct model *model, const struct model_input *in,
		       const struct activity *lately)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t current = in->sample->current;

	if (!curve->first_touches ||
	    curve->stack_bytes >= current + current / 4)
		return false;
	if (stall_in(lately) < THRASHING_STALL)
		return model->unfinished;
	return projected_end(curve, (double)curve->first_touches) <
	       SCAN_REACH * (double)current;
}

enum trust judge_curve(struct model *model, const struct model_input *in,
		       const struct activity *lately)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t current = in->sample->current;
	enum trust trust = TRUST_SOUND;

	if (model->epochs < 2 || curve->window_ns < in->interval_ns ||
	    curve->dropped > curve->references / 10 ||
	    curve->resolution_bytes > max_u64(current / 16, MIB))
		return TRUST_THIN;
	if (sampled_references(curve) < MIN_REFERENCES &&
	    curve->cpu_ns > curve->window_ns / 10)
		trust = TRUST_THIN;
	else if (is_filling(model, in, lately))
		trust = TRUST_FILLING;

	model->unsettled = trust == TRUST_SOUND ? 0 : model->unsettled + 1;
	if (model->unsettled > SETTLE_EPOCHS)
		return TRUST_SOUND;
	return trust;
}

bool contradicts_curve(const struct model *model, const struct model_input *in,
		       const struct activity *epoch)
{
	struct activity lately =
		recent_activity(model, GROWTH_EPOCHS * in->interval_ns);

	if (!model->pressing || in->limit == UNLIMITED ||
	    epoch->lost < epoch->wall / 500)
		return false;
	/* Of one known to thrash, "even worse" is no reason to give it more. */
	return model->predicted < THRASHING_STALL &&
	       (model->healthy_bytes || model->measured < THRASHING_STALL) &&
	       model->measured > 2 * model->predicted + BUDGET_TOLERANCE &&
	       stall_in(&lately) > 2 * model->predicted;
}

void update_guard(struct guard *guard, const struct model *model,
		  uint64_t limit)
{
	if (!model->contradicted) {
		guard->streak = 0;
		if (guard->epochs_left) {
			guard->epochs_left--;
		} else if (guard->strikes && ++guard->calm >= FORGIVE_EPOCHS) {
			guard->strikes--;
			guard->calm = 0;
		}
		return;
	}
	if (!guard->epochs_left && guard->strikes < MAX_STRIKES)
		guard->strikes++;
	guard->at = limit;
	guard->size = limit + (max_u64(limit / 16, 2 * MIB) << guard->streak);
	guard->stall = model->measured;
	guard->epochs_left = GUARD_EPOCHS << (guard->strikes - 1);
	guard->streak += guard->streak < 4;
	guard->calm = 0;
}
