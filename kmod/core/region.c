// SPDX-License-Identifier: GPL-2.0
#include "region.h"

/* Fewer references than this make no pattern. */
#define MIN_EVIDENCE (16ULL * PMM_REGION_UNIT)

static u32 bin_of(u32 depth)
{
	u32 others = depth - 1;
	u32 scale = pmm_log2(others | 8) - 3;

	return pmm_min(scale * 8 + (others >> scale), PMM_REGION_BINS - 1);
}

static void empty_lru(struct pmm_region *region)
{
	memset(region->lru_memory, 0, sizeof(region->lru_memory));
	pmm_stack_init(&region->lru, region->lru_memory, PMM_REGION_SLOTS, 0);
}

void pmm_region_init(struct pmm_region *region, struct pmm_region_pages *pages)
{
	memset(&region->counts, 0, sizeof(region->counts));
	region->mru = (struct pmm_mru){ .depths = pages->depths,
					.holes = region->mru_holes };
	empty_lru(region);
}

static void repack(struct pmm_region *region, struct pmm_region_pages *pages)
{
	struct pmm_stack *old = &pages->old_lru;

	memset(pages->old_memory, 0, sizeof(pages->old_memory));
	pmm_stack_init(old, pages->old_memory, PMM_REGION_SLOTS, 0);
	pmm_stack_repack(old, &region->lru);
	for (u32 page = 0; page < PMM_REGION_PAGES; page++)
		if (pages->regions[page] == region)
			pages->slots[page] =
				pmm_stack_below(&region->lru,
						pages->slots[page]);
	empty_lru(region);
	pmm_stack_repack(&region->lru, old);
}

void pmm_region_leave(struct pmm_region_pages *pages, u32 page)
{
	struct pmm_region *region = pages->regions[page];

	if (!region)
		return;
	pmm_stack_forget(&region->lru, &pages->slots[page]);
	pmm_mru_free(&region->mru, page);
	region->counts.pages--;
	pages->regions[page] = NULL;
}

void pmm_region_touch(struct pmm_region *region, struct pmm_region_pages *pages,
		      u32 page, bool counted)
{
	struct pmm_region_counts *counts = &region->counts;
	u32 lru, mru;

	if (pmm_stack_full(&region->lru))
		repack(region, pages);
	if (pages->regions[page] != region) {
		pmm_region_leave(pages, page);
		pages->regions[page] = region;
		pages->slots[page] = PMM_NO_SLOT;
		counts->pages++;
	}
	lru = pmm_stack_touch(&region->lru, &pages->slots[page]).distance;
	mru = pmm_mru_touch(&region->mru, page);
	if (!counted)
		return;
	if (!lru) {
		counts->first_touches += PMM_REGION_UNIT;
		return;
	}
	counts->reuses[PMM_LRU][bin_of(lru)] += PMM_REGION_UNIT;
	counts->reuses[PMM_MRU][bin_of(mru)] += PMM_REGION_UNIT;
}

static void fade(u64 *count, u32 parts)
{
	*count -= (*count + parts - 1) / parts;
}

void pmm_region_fade(struct pmm_region_counts *counts, u32 parts)
{
	fade(&counts->first_touches, parts);
	for (u32 bin = 0; bin < PMM_REGION_BINS; bin++) {
		fade(&counts->reuses[PMM_LRU][bin], parts);
		fade(&counts->reuses[PMM_MRU][bin], parts);
	}
}

u64 pmm_region_misses(const struct pmm_region_counts *counts,
		      enum pmm_replacement replacement, u32 bin)
{
	u64 misses = 0;

	for (; bin < PMM_REGION_BINS; bin++)
		misses += counts->reuses[replacement][bin];
	return misses;
}

/* The area under a curve, from the size of @bin on. */
static u64 area(const struct pmm_region_counts *counts,
		enum pmm_replacement replacement, u32 bin)
{
	u64 sum = 0, from = pmm_region_size(bin);

	for (; bin < PMM_REGION_BINS; bin++)
		sum += counts->reuses[replacement][bin] *
		       (pmm_region_size(bin) + pmm_region_size(bin + 1) + 1 -
			2 * from);
	return sum / 2;
}

/* Further uses of a page that is being worked on are no part of a pattern. */
static u32 first_telling_bin(const struct pmm_region_counts *counts)
{
	return bin_of(counts->pages / 16 + 2);
}

/*
 * Chance gives LRU and MRU the same area. A loop gives LRU twice MRU's, and
 * locality gives it less.
 */
enum pmm_pattern pmm_region_pattern(const struct pmm_region_counts *counts)
{
	u32 bin = first_telling_bin(counts);
	u64 reuses = pmm_region_misses(counts, PMM_LRU, bin);
	u64 lru = area(counts, PMM_LRU, bin), mru = area(counts, PMM_MRU, bin);

	if (counts->first_touches >= pmm_max(2 * reuses, MIN_EVIDENCE))
		return PMM_PATTERN_STREAM;
	if (pmm_region_misses(counts, PMM_LRU, 0) < MIN_EVIDENCE)
		return PMM_PATTERN_UNKNOWN;
	if (lru * 3 > mru * 4)
		return PMM_PATTERN_LOOP;
	return lru * 4 > mru * 3 ? PMM_PATTERN_UNIFORM : PMM_PATTERN_SKEWED;
}

enum pmm_replacement pmm_region_best(const struct pmm_region_counts *counts)
{
	return area(counts, PMM_LRU, 0) * 4 > area(counts, PMM_MRU, 0) * 5 ?
		       PMM_MRU :
		       PMM_LRU;
}
