// SPDX-License-Identifier: GPL-2.0
#include <linux/random.h>

#include "../core/huge.h"
#include "splitting.h"

/* The workload's TLB misses may take this part of the allowance. */
#define ALLOWANCE_PART 3

/* The huge pages in which so many @samples lie. */
static u64 huge_pages_of(u64 samples, u32 shift)
{
	return DIV_ROUND_UP(samples, pmm_max(PTRS_PER_PTE >> shift, 1));
}

static struct pmm_huge_use take_use(struct pmm_tracker *tracker,
				    const struct pmm_huge_roll *roll)
{
	const struct pmm_schedule *schedule = &tracker->estimator.schedule;
	u64 *references = tracker->fast.to_split_pages;
	struct pmm_huge_use use = {
		.touched = roll->split_touched << tracker->source.samples.shift,
		.hot = references[true] / pmm_max(schedule->round.scans, 1),
		.references = references[false],
		.wall_ns = schedule->round.wall_ns ?: schedule->round_ns,
	};

	references[false] = 0;
	references[true] = 0;
	return use;
}

u64 pmm_splitting_plan(struct pmm_tracker *tracker,
		       const struct pmm_huge_roll *roll, bool worth_it,
		       u64 allowance_ppm)
{
	struct pmm_samples *samples = &tracker->source.samples;
	struct pmm_splits *splits = &samples->splits, last = *splits;
	struct pmm_huge_use use = take_use(tracker, roll);
	u64 split = huge_pages_of(roll->split, samples->shift);

	allowance_ppm /= ALLOWANCE_PART;
	*splits = (struct pmm_splits){ .among = huge_pages_of(roll->whole,
							      samples->shift) };
	if (tracker->options.huge == PMM_HUGE_SPLIT) {
		splits->again = true;
		splits->quota = pmm_min(splits->among, PMM_MAX_SPLITS);
	} else if (tracker->options.huge == PMM_HUGE_AUTO && worth_it) {
		splits->again = pmm_huge_affords(&use, allowance_ppm);
		/* What the last splits cost shows only in the round after them. */
		if (!last.made)
			splits->quota = pmm_min(splits->among,
						pmm_huge_quota(&use, split,
							       allowance_ppm));
	}
	splits->credit = splits->among ? get_random_u32() % splits->among : 0;
	if (last.settling && splits->again &&
	    (last.made || (splits->quota && !last.quota)))
		splits->settling = last.settling - 1;
	return pmm_min(pmm_huge_cost_ppm(&use), allowance_ppm);
}
