// SPDX-License-Identifier: GPL-2.0
#include "../source/hook_cost.h"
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

/* The hooks' share of a CPU, in about a second up to @counted_ns. */
static struct {
	u64 ppm;
	u64 counted_ns;
} hooks;

void pmm_budget_count_hooks(u64 now_ns)
{
	if (now_ns - hooks.counted_ns < MEMORY_NS)
		return;
	hooks.ppm = pmm_scale(pmm_hook_cost_take(), PMM_PPM,
			      now_ns - hooks.counted_ns);
	hooks.counted_ns = now_ns;
}

u64 pmm_budget_hooks_ppm(void)
{
	return hooks.ppm;
}

/* The hooks are paid first. Nothing can slow them, so the scans keep a half. */
static u64 shared_budget(void)
{
	u64 budget = READ_ONCE(pmm_budget_ppm);

	return budget - pmm_min(hooks.ppm, budget / 2);
}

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
	u64 budget = shared_budget();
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
