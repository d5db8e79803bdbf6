/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One cgroup's estimator: it takes the counts of both tiers a round at a time,
 * and plans the next round. The module and the simulation both run this.
 */
#ifndef PATHMM_CORE_ESTIMATOR_H
#define PATHMM_CORE_ESTIMATOR_H

#include "bounds.h"
#include "schedule.h"

/**
 * struct pmm_estimator - the owner feeds its first three parts directly
 * @cohorts: the slow tier
 * @schedule: see there
 * @round: the open round: the fast tier's columns, and totals from outside
 * @history: the closed ones
 */
struct pmm_estimator {
	struct pmm_cohorts cohorts;
	struct pmm_schedule schedule;
	struct pmm_curve round;
	struct pmm_history history;
};

/* @epochs has room for @options->epochs curves; both it and @estimator are zeroed. */
void pmm_estimator_init(struct pmm_estimator *estimator,
			const struct pmm_options *options,
			struct pmm_curve *epochs, u64 allowance_ppm,
			const u64 held[PMM_POOLS]);

/*
 * Closes the open round, whose times are in its totals, and whose pages have
 * answered @roll. A round of no wall time orders pages and counts nothing.
 * Fills in those parts of @round and @situation that the tiers know.
 */
void pmm_estimator_close(struct pmm_estimator *estimator, struct pmm_roll *roll,
			 struct pmm_round *round,
			 struct pmm_situation *situation);

/* Lets @wall_ns pass, in which the workload did not run. */
void pmm_estimator_idle(struct pmm_estimator *estimator, u64 wall_ns);

/* @evidence is zeroed. */
void pmm_estimator_read(const struct pmm_estimator *estimator,
			enum pmm_span span, struct pmm_evidence *evidence);

#endif
