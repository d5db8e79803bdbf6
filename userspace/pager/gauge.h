/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel itself says of a cgroup's memory. */
#ifndef PATHMM_PAGER_GAUGE_H
#define PATHMM_PAGER_GAUGE_H

#include "base/support.h"
#include "pathmm.h"

/**
 * struct gauge - one reading, in pages
 * @limit: the lower of memory.high and memory.max; 0 if there is neither
 * @room: the part of it that pages which can be evicted may fill
 * @resident: those pages, less any that are on their way to swap
 * @refaults: pages read back so far
 * @swaps: anonymous pages can be evicted
 */
struct gauge {
	u64 limit;
	u64 room;
	u64 resident;
	u64 refaults;
	bool swaps;
};

/* False, with pathmm_error() set, if the cgroup has no memory.stat. */
bool gauge_read(const struct pathmm_cgroup *cgroup, struct gauge *gauge);

/*
 * Only a job's own faults make it obey memory.high, so one whose pages are all
 * fetched for it would stay above. This reclaims what lies above the limit.
 */
void gauge_push_back(const struct pathmm_cgroup *cgroup,
		     const struct gauge *gauge);

#endif
