// SPDX-License-Identifier: GPL-2.0
#include "budget.h"

/* Shares of a CPU are means over about so long. */
#define MEMORY_NS (1000 * PMM_MS)

unsigned int pmm_budget_ppm = 10000;

/* Of those that share the budget. */
static struct {
	u64 all;
	u64 hungry;
	u64 modest_ppm;
} sharers;

static u64 own_allowance(const struct pmm_options *options)
{
	return options->tick_us ? PMM_PPM : options->budget_ppm;
}

/* @sign is 1 or -1. */
static void count(const struct pmm_account *account, s64 sign)
{
	if (own_allowance(account->options))
		return;
	sharers.all += sign;
	if (account->hungry)
		sharers.hungry += sign;
	else
		sharers.modest_ppm += sign * account->spent_ppm;
}

void pmm_budget_open(struct pmm_account *account)
{
	account->hungry = true;
	count(account, 1);
}

void pmm_budget_close(struct pmm_account *account)
{
	count(account, -1);
}

/* Max-min fairness: what the modest leave is split among the hungry. */
u64 pmm_budget_allowance(const struct pmm_account *account)
{
	u64 budget = READ_ONCE(pmm_budget_ppm);
	u64 left =
		pmm_excess(budget + (account->hungry ? 0 : account->spent_ppm),
			   sharers.modest_ppm);

	return own_allowance(account->options) ?:
		       pmm_max(left / (sharers.hungry + !account->hungry),
			       budget / 2 / sharers.all + 1);
}

u64 pmm_budget_first_allowance(const struct pmm_options *options, u32 others)
{
	return own_allowance(options) ?:
		       READ_ONCE(pmm_budget_ppm) / (others + 1) + 1;
}

void pmm_budget_charge(struct pmm_account *account, u64 cost_ns)
{
	account->spent_ns += cost_ns;
	account->recent_ns += cost_ns;
}

static void average(u64 *mean_ppm, u64 *recent_ns, u64 wall_ns)
{
	*mean_ppm = (*mean_ppm * MEMORY_NS + *recent_ns * PMM_PPM) /
		    (MEMORY_NS + wall_ns);
	*recent_ns = 0;
}

void pmm_budget_settle(struct pmm_account *account, u64 wall_ns, bool hungry)
{
	count(account, -1);
	average(&account->spent_ppm, &account->recent_ns, wall_ns);
	average(&account->sweep_ppm, &account->recent_sweep_ns, wall_ns);
	account->hungry = hungry;
	count(account, 1);
}
