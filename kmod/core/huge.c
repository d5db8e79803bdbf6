// SPDX-License-Identifier: GPL-2.0
#include "huge.h"

/* The second-level TLB of a server's CPU, and a miss whose page table is not cached. */
#define TLB_ENTRIES 2048
#define TLB_MISS_NS 40
/* All parts of so many huge pages fit in the TLB, so these need no evidence. */
#define FIRST_SPLITS (TLB_ENTRIES / 512)
/* Their number grows no more than so many times at once, since the rest may differ. */
#define MAX_GROWTH 4

/* Each reference that a scan finds is a TLB miss, unless all of the parts fit. */
u64 pmm_huge_cost_ppm(const struct pmm_huge_use *use)
{
	if (use->touched <= TLB_ENTRIES)
		return 0;
	return pmm_scale(use->references, TLB_MISS_NS * PMM_PPM, use->wall_ns);
}

/* A hot part is touched more often than scans can tell, so those must fit in any case. */
bool pmm_huge_affords(const struct pmm_huge_use *use, u64 allowance_ppm)
{
	return use->touched <= TLB_ENTRIES ||
	       (use->hot <= TLB_ENTRIES &&
		pmm_huge_cost_ppm(use) <= allowance_ppm);
}

u32 pmm_huge_quota(const struct pmm_huge_use *use, u64 split, u64 allowance_ppm)
{
	u64 quota = pmm_min(split * (MAX_GROWTH - 1), PMM_MAX_SPLITS);

	if (!split)
		return FIRST_SPLITS;
	for (; quota; quota /= 2) {
		struct pmm_huge_use more = {
			pmm_scale(use->touched, split + quota, split),
			pmm_scale(use->hot, split + quota, split),
			pmm_scale(use->references, split + quota, split),
			use->wall_ns,
		};

		if (pmm_huge_affords(&more, allowance_ppm))
			break;
	}
	return quota;
}
