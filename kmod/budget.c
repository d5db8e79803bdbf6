// SPDX-License-Identifier: GPL-2.0
#include "budget.h"

#define SHARE_INTERVAL_NS (250 * NSEC_PER_MSEC)
#define MEMORY_NS NSEC_PER_SEC

unsigned int pmm_budget_ppm = 10000;

/* Of the shared budget, in ppm, the most that any one tracker may take. */
static u64 ceiling_share = PMM_PPM;
static u64 shared_ns;

u64 pmm_budget_allowance(const struct pmm_tracker *tracker)
{
	if (tracker->options.tick_us)
		return PMM_PPM;
	if (tracker->options.budget_ppm)
		return tracker->options.budget_ppm;
	return max(READ_ONCE(pmm_budget_ppm) * ceiling_share / PMM_PPM, 1ULL);
}

void pmm_budget_charge(struct pmm_tracker *tracker, u64 cost_ns)
{
	tracker->pace.spent_ns += cost_ns;
	tracker->pace.recent_ns += cost_ns;
}

static void average(u64 *mean_ppm, u64 *recent_ns, u64 wall_ns)
{
	/* By time, or a burst would weigh as much as the rest after it. */
	*mean_ppm = (*mean_ppm * MEMORY_NS + *recent_ns * PMM_PPM) /
		    (MEMORY_NS + wall_ns);
	*recent_ns = 0;
}

/* Max-min fairness: what the modest leave is split among the hungry. */
void pmm_budget_share(u64 now_ns)
{
	u64 budget = READ_ONCE(pmm_budget_ppm), wall_ns = now_ns - shared_ns;
	u64 modest_ppm = 0, hungry = 0, all = 0;
	struct pmm_tracker *tracker;

	if (wall_ns < SHARE_INTERVAL_NS)
		return;
	shared_ns = now_ns;
	list_for_each_entry(tracker, &pmm_trackers, link) {
		struct pmm_governor *governor = &tracker->governor;
		struct pmm_pace *pace = &tracker->pace;

		average(&pace->spent_ppm, &pace->recent_ns, wall_ns);
		average(&pace->sweep_ppm, &pace->recent_sweep_ns, wall_ns);
		if (tracker->options.tick_us || tracker->options.budget_ppm)
			continue;
		all++;
		if (tracker->state == PMM_RUNNING &&
		    governor->affordable_ns * 3 > governor->wanted_ns)
			hungry++;
		else
			modest_ppm += pace->spent_ppm;
	}
	ceiling_share = (budget - min(modest_ppm, budget)) * PMM_PPM / budget /
			max(hungry, 1ULL);
	ceiling_share = max(ceiling_share, PMM_PPM / 2 / max(all, 1ULL));
}
