// SPDX-License-Identifier: GPL-2.0
#include "estimator.h"

void pmm_estimator_init(struct pmm_estimator *estimator,
			const struct pmm_options *options,
			struct pmm_curve *epochs, u64 allowance_ppm,
			const u64 held[PMM_POOLS])
{
	struct pmm_schedule *schedule = &estimator->schedule;

	pmm_schedule_init(schedule, options, allowance_ppm, held[PMM_ALL]);
	pmm_cohorts_init(&estimator->cohorts, schedule->shift, held);
	estimator->history.epochs = epochs;
	estimator->history.nr_epochs = options->epochs;
	estimator->history.epoch_ns = options->epoch_ms * PMM_MS;
}

/* A burst's counts stand for all of the round's work. */
static void scale_fast_tier(struct pmm_estimator *estimator, u32 fast_shift)
{
	u64 measured_ns = estimator->schedule.round.measured_ns, factor = 1024;
	struct pmm_curve *curve = &estimator->round;
	u64 cpu_ns = curve->totals[PMM_CPU_NS], floor = pmm_curve_floor(curve);

	if (estimator->schedule.bursting && measured_ns)
		factor = pmm_scale(cpu_ns, 1024, measured_ns);
	for (u32 bin = 0; bin < curve->used_bins; bin++) {
		u64 *counts = curve->bins[bin];

		counts[PMM_ANON] = (counts[PMM_ANON] * factor + 512) >> 10;
		counts[PMM_FILE] = (counts[PMM_FILE] * factor + 512) >> 10;
		counts[PMM_BLURRED] = 0;
	}
	/* By work from here on, since a blurred round shows few references. */
	if (floor)
		pmm_curve_count(curve, PMM_BLURRED, floor, cpu_ns);
	curve->totals[PMM_FAST_WEIGHT_MS] =
		pmm_scale(curve->totals[PMM_WALL_NS] / PMM_MS,
			  factor << fast_shift, 1024);
}

/* Under heavy paging the slow tier hides most misses, and else the fast one is noisy. */
static u64 misses_beyond(const struct pmm_curve *curve, u64 frames)
{
	u64 fast = 0, slow = 0;

	for (u32 bin = curve->used_bins;
	     bin-- && pmm_curve_size(curve, bin) >= frames;) {
		fast += curve->bins[bin][PMM_ANON] + curve->bins[bin][PMM_FILE];
		slow += curve->bins[bin][PMM_LOWER];
	}
	return pmm_max(fast, slow);
}

static struct pmm_standing standing_in(const struct pmm_estimator *estimator,
				       u64 wall_ns)
{
	u64 all_ns = estimator->history.total.totals[PMM_WALL_NS];

	return pmm_cohorts_standing(&estimator->cohorts, all_ns - wall_ns);
}

void pmm_estimator_close(struct pmm_estimator *estimator, struct pmm_roll *roll,
			 struct pmm_round *round,
			 struct pmm_situation *situation)
{
	struct pmm_history *history = &estimator->history;
	struct pmm_curve *curve = &estimator->round;
	struct pmm_standing window;

	round->cpu_ns = curve->totals[PMM_CPU_NS];
	round->ended_ns =
		history->total.totals[PMM_WALL_NS] + curve->totals[PMM_WALL_NS];
	scale_fast_tier(estimator, situation->fast_shift);
	pmm_cohorts_close(&estimator->cohorts, roll, round, curve);
	curve->totals[PMM_PAGED] = misses_beyond(curve, round->frames);
	situation->atypical = !curve->totals[PMM_WALL_NS];
	if (!situation->atypical)
		pmm_history_add(history, curve);
	pmm_curve_clear(curve);
	pmm_curve_coarsen(curve, pmm_cohorts_shift(&estimator->cohorts));

	window = standing_in(estimator, pmm_history_window_ns(history));
	/* A page must also be seen before it is evicted again. */
	situation->active = pmm_clamp(window.active - window.streamed,
				      window.active / 8, 3 * round->frames);
	/* Until something has been seen in use, all of it may be. */
	if (!window.stacked)
		situation->active = window.unseen;
	situation->turnover = roll->turnover;
	situation->frames = round->frames;
	pmm_schedule_plan(&estimator->schedule, situation);
}

void pmm_estimator_idle(struct pmm_estimator *estimator, u64 wall_ns)
{
	estimator->round.totals[PMM_WALL_NS] = wall_ns;
	pmm_history_add(&estimator->history, &estimator->round);
	pmm_curve_clear(&estimator->round);
}

void pmm_estimator_read(const struct pmm_estimator *estimator,
			enum pmm_span span, struct pmm_evidence *evidence)
{
	pmm_history_read(&estimator->history, span, &evidence->curve,
			 evidence->precedents);
	evidence->standing =
		standing_in(estimator, evidence->curve.totals[PMM_WALL_NS]);
}
