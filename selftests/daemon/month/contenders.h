/* SPDX-License-Identifier: GPL-2.0 */
/* Each contender looks after the service of one seed for a month. */
#ifndef PATHMM_MONTH_CONTENDERS_H
#define PATHMM_MONTH_CONTENDERS_H

#include "service.h"

/* But for @broke_promise, from the end of the first whole day. */
struct outcome {
	double saved, footprint; /* pages times seconds */
	double jobs,
		slowed_jobs; /* seconds of them, and of those over the slowdown */
	bool broke_promise, ever_slowed;
};

/* Counts the step that @service has just run. It began the month at @start. */
void tally(struct outcome *outcome, const struct service *service,
	   const struct step *step, double start);

/* The real deciding code. */
struct outcome run_pathmmd(uint64_t seed);

/* Models of the others. */
struct outcome run_senpai(uint64_t seed);
struct outcome run_by_age(uint64_t seed);
struct outcome run_percentile(uint64_t seed);
/* With hindsight, the least limit that keeps the slowdown in every step. */
struct outcome run_best_fixed(uint64_t seed);
/* The same, but that it need only keep the promise, and so may slow jobs. */
struct outcome run_least_fixed(uint64_t seed);

#endif
