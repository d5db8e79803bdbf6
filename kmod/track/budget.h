/* SPDX-License-Identifier: GPL-2.0 */
/* Shares the sampler's CPU time among the trackers. Under pmm_lock. */
#ifndef PATHMM_BUDGET_H
#define PATHMM_BUDGET_H

#include "../core/options.h"

#define PMM_MIN_BUDGET_PPM 100

/* Written through sysfs without a lock. */
extern unsigned int pmm_budget_ppm;

/**
 * struct pmm_account - what one tracker spends
 * @options: constant
 * @hungry: it would spend more if it might
 * @spent_ns: since attach
 * @recent_ns: since the account was last settled
 * @recent_sweep_ns: the part of that which went on sweeps
 * @spent_ppm: its share of a CPU until then
 * @sweep_ppm: the same for sweeps
 */
struct pmm_account {
	const struct pmm_options *options;
	bool hungry;
	u64 spent_ns;
	u64 recent_ns;
	u64 recent_sweep_ns;
	u64 spent_ppm;
	u64 sweep_ppm;
};

void pmm_budget_open(struct pmm_account *account);
void pmm_budget_close(struct pmm_account *account);

/* Takes the cost of the hooks out of the shared budget. To be called often. */
void pmm_budget_count_hooks(u64 now_ns);
u64 pmm_budget_hooks_ppm(void);

/* The share of a CPU that it may spend. */
u64 pmm_budget_allowance(const struct pmm_account *account);

/* The least that one with @options will get beside @others. Needs no lock. */
u64 pmm_budget_first_allowance(const struct pmm_options *options, u32 others);

void pmm_budget_charge(struct pmm_account *account, u64 cost_ns);

/* Turns what was spent in the last @wall_ns into shares of a CPU. */
void pmm_budget_settle(struct pmm_account *account, u64 wall_ns, bool hungry);

#endif
