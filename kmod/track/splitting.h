/* SPDX-License-Identifier: GPL-2.0 */
/* Plans the splitting of a tracker's huge pages. Under pmm_lock. */
#ifndef PATHMM_SPLITTING_H
#define PATHMM_SPLITTING_H

#include "tracker.h"

/* The sampled pages of anonymous huge pages, at the end of a round. */
struct pmm_huge_roll {
	u64 whole;
	u64 split;
	u64 split_touched;
};

static inline void pmm_huge_roll_call(struct pmm_huge_roll *roll,
				      const struct pmm_page *page)
{
	roll->whole += pmm_page_is_whole(page);
	roll->split += page->split;
	roll->split_touched += page->split && page->mark.touched;
}

/*
 * Before the schedule plans the next round. @worth_it is false if the cgroup has no swap,
 * where a huge page must fit whole, or did not run, which shows nothing of the cost.
 * Returns the part of @allowance_ppm that the splits cost the workload.
 */
u64 pmm_splitting_plan(struct pmm_tracker *tracker,
		       const struct pmm_huge_roll *roll, bool worth_it,
		       u64 allowance_ppm);

#endif
