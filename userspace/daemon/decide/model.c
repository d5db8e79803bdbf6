// SPDX-License-Identifier: GPL-2.0
/* Prices a cgroup's misses, and puts the model's parts together. */

#include "base/support.h"
#include "daemon/decide/model_parts.h"

#define EXTRA_POINTS 10 /* two for each ramp */

static void note_health(struct model *model, const struct model_input *in)
{
	struct activity lately =
		recent_activity(model, GROWTH_EPOCHS * in->interval_ns);
	struct activity epoch = recent_activity(model, 0);
	uint64_t now = in->sample->current, before = model->last.current;

	model->measured = stall_in(&epoch);
	if (fmax(model->measured, stall_in(&lately)) < THRASHING_STALL / 4)
		model->healthy_bytes = max_u64(now, before);
	else if (model->measured > THRASHING_STALL &&
		 min_u64(now, before) + CHARGE_SLACK >= model->healthy_bytes)
		model->healthy_bytes = 0;

	/* The stall of a refill stays in @lately for a while. */
	if (!model->pressing && now > before &&
	    epoch.refaults >= MIN_REFAULTS &&
	    model->measured > BUDGET_TOLERANCE)
		model->refill_epochs = GROWTH_EPOCHS + 1;
	else
		model->refill_epochs -= !!model->refill_epochs;
}

/*
 * Refaults include what readahead fetched in vain; major faults leave out what
 * it fetched usefully. The curve's count says where between them misses lie.
 */
static void measure_cost(struct model *model, const struct model_input *in,
			 const struct activity *window)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t size = excess((uint64_t)(window->resident / window->wall),
			       curve->uncovered_bytes);
	double scale = window->wall / (double)curve->window_ns;
	double misses = scale * (pathmm_curve_misses(curve, size) +
				 (double)curve->first_touches);
	double cost;

	if (!(in->sample->has_pressure || in->sample->has_faults) ||
	    window->refaults < MIN_REFAULTS)
		return;
	misses = fmax(misses, fmax(window->major_faults, window->refaults / 8));
	misses = fmin(misses, window->refaults);
	/* In a small cgroup, the kernel forgets what it evicted long ago. */
	misses = fmax(misses, scale * pathmm_curve_misses(curve, 2 * size));
	cost = window->lost / misses;
	cost = fmin(fmax(cost, 1e3), 2e7);
	model->cost_ns = model->cost_ns ? (model->cost_ns + cost) / 2 : cost;
}

/* The stall that one miss in the curve's window stands for. */
static double stall_per_miss(const struct model *model,
			     const struct model_input *in,
			     const struct activity *window)
{
	const struct pathmm_curve *curve = in->curve;
	double wall = (double)curve->window_ns, cpu = (double)curve->cpu_ns;
	double work = window->work * wall / window->wall;

	/* The module's CPU times match its counts exactly; ours lag. */
	if (cpu && window->system)
		work = fmax(cpu - since(curve->cpu_ns, curve->user_ns) *
					    window->paging / window->system,
			    cpu / 200);
	else if (cpu)
		work = cpu;
	return stall_of(cost_of(model, in), work, wall);
}

static void read_curve(struct model *model, const struct model_input *in)
{
	const struct pathmm_curve *curve = in->curve;
	struct activity window = recent_activity(model, curve->window_ns);
	struct activity lately =
		recent_activity(model, GROWTH_EPOCHS * in->interval_ns);
	/* A change of the sampling rate moves the stack's size as well. */
	double new_pages = fmin(lately.growth / (double)curve->page_bytes,
				(double)curve->first_touches);
	double growth_stall, per_miss, unexplained;

	measure_cost(model, in, &window);
	per_miss = stall_per_miss(model, in, &window);
	convert_curve(model, in, per_miss);
	if (window.idle > window.wall / 10)
		model->duty =
			fmax(window.work / (window.work + window.idle), 1e-3);

	growth_stall = stall_of(new_pages * cost_of(model, in), lately.work,
				lately.wall);
	model->unfinished = growth_stall > BUDGET_TOLERANCE;
	model->trust = judge_curve(model, in, &lately);
	model->predicted = stall_at(model, in->limit);
	if (in->limit <
	    limit_for(in, curve->stack_bytes + (uint64_t)lately.growth))
		model->predicted += growth_stall;

	/* A curve that cannot explain thrashing must not promise a cheap cure. */
	unexplained = fmin(stall_in(&lately), model->measured) -
		      stall_at(model, in->sample->current);
	if (unexplained > fmax(THRASHING_STALL, growth_stall))
		add_tail(model, in, &lately,
			 fmax((double)curve->first_touches,
			      unexplained / per_miss),
			 unexplained);
	else if (model->unfinished)
		add_tail(model, in, &lately, (double)curve->first_touches,
			 growth_stall);
}

void model_update(struct model *model, const struct model_input *in)
{
	size_t room = (in->curve ? in->curve->count : 0) + EXTRA_POINTS;
	enum trust before = model->trust;
	struct activity epoch;

	RESERVE(model->points, model->capacity, room);
	model->nr_points = 1;
	model->points[0] = (struct alloc_point){ 0 };
	model->duty = 1;
	model->predicted = 0;
	model->unfinished = false;
	if (model->last.time_ns) {
		record_epoch(model, in);
		note_health(model, in);
	}

	/* An old curve may still give memory. */
	model->trust = TRUST_THIN;
	if (in->curve && model->epochs && in->curve->window_ns)
		read_curve(model, in);
	if (!is_fresh(in))
		model->trust = TRUST_STALE;
	model->doubt_epochs = model->trust == before ? model->doubt_epochs + 1 :
						       0;

	epoch = recent_activity(model, 0);
	model->contradicted = contradicts_curve(model, in, &epoch);
	update_guard(&model->guard, model, in->limit);
	if (model->guard.epochs_left)
		add_ramp(model, model->guard.at, model->guard.size,
			 model->guard.stall, false);

	model->last = *in->sample;
}
