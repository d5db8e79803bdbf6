/* SPDX-License-Identifier: GPL-2.0 */
/* Shares the sampler's CPU time among the trackers. Under pmm_lock. */
#ifndef PATHMM_BUDGET_H
#define PATHMM_BUDGET_H

#include "tracker.h"

#define PMM_MIN_BUDGET_PPM 100

/* Written through sysfs without a lock. */
extern unsigned int pmm_budget_ppm;

/* The share of a CPU that @tracker may spend. */
u64 pmm_budget_allowance(const struct pmm_tracker *tracker);

void pmm_budget_charge(struct pmm_tracker *tracker, u64 cost_ns);

/* Shares the budget out again, if it is time. */
void pmm_budget_share(u64 now_ns);

#endif
