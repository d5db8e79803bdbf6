// SPDX-License-Identifier: GPL-2.0
#include "backlog.h"

/* Half way between the defaults of vm.dirty_background_ratio and vm.dirty_ratio. */
#define DIRTY_PERCENT 15
#define STEP_BITS 3
#define STEPS (1U << STEP_BITS)

static u32 bin_of(u64 pages)
{
	u32 scale = pmm_log2(pages | STEPS) - STEP_BITS;

	return pmm_min(((u64)scale << STEP_BITS) + (pages >> scale),
		       PMM_BACKLOG_BINS - 1);
}

/* The greatest room in @bin. */
static u64 end_of(u32 bin)
{
	u32 scale = pmm_excess(bin / STEPS, 1);

	return ((u64)(bin - scale * STEPS + 1) << scale) - 1;
}

static void add(u32 *count, u64 pages)
{
	*count = pmm_min(*count + pages, ~0U);
}

void pmm_backlog_write(struct pmm_backlog *backlog, u64 second, u64 pages,
		       u64 dirty)
{
	u64 passed = pmm_excess(second, backlog->second), ahead = 0;

	backlog->second += passed;
	for (u32 age = 0; age < PMM_BACKLOG_SECONDS; age++) {
		u32 *count = &backlog->recent[(backlog->second +
					       PMM_BACKLOG_SECONDS - age) %
					      PMM_BACKLOG_SECONDS];

		if (age < passed)
			*count = 0;
		ahead += *count;
	}
	/* Less is dirty if the writer has called fsync(), or deleted what it wrote. */
	ahead = pmm_min(ahead, dirty) + pages;
	add(&backlog->written[bin_of(ahead * 100 / DIRTY_PERCENT)], pages);
	add(&backlog->recent[backlog->second % PMM_BACKLOG_SECONDS], pages);
}

u64 pmm_backlog_count(const u32 written[PMM_BACKLOG_BINS], u64 uncached,
		      struct pmm_curve *curve)
{
	u64 room = 0;

	for (u32 bin = 0; bin < PMM_BACKLOG_BINS; bin++) {
		if (!written[bin])
			continue;
		room = end_of(bin);
		pmm_curve_count(curve, PMM_UPPER + PMM_CACHE, room,
				written[bin]);
		pmm_curve_count(curve, PMM_UPPER + PMM_ALL, uncached + room,
				written[bin]);
	}
	return room;
}
