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
 * @refaults: pages read back so far
 * @swaps: anonymous pages can be evicted
 */
struct gauge {
	u64 limit;
	u64 room;
	u64 refaults;
	bool swaps;
};

/* False, with pathmm_error() set, if the cgroup has no memory.stat. */
bool gauge_read(const struct pathmm_cgroup *cgroup, struct gauge *gauge);

#endif
