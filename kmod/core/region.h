/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The LRU and the MRU curve of one region, as if it had memory of its own, and
 * the pattern that they reveal. Sizes here count pages of a small sample.
 */
#ifndef PATHMM_CORE_REGION_H
#define PATHMM_CORE_REGION_H

#include "mru.h"
#include "stack.h"

#define PMM_REGION_PAGES 1024
/* Eight for each doubling. */
#define PMM_REGION_BINS 64
/* What one reference counts, so that fading loses little. */
#define PMM_REGION_UNIT 64

enum pmm_replacement {
	PMM_LRU,
	PMM_MRU,
	PMM_REPLACEMENTS
};

enum pmm_pattern {
	PMM_PATTERN_UNKNOWN,
	/* Most pages are not used again. */
	PMM_PATTERN_STREAM,
	/* A page returns once all the others have had their turn. */
	PMM_PATTERN_LOOP,
	/* Recent use says nothing about the next. */
	PMM_PATTERN_UNIFORM,
	/* Recently used pages return soonest. */
	PMM_PATTERN_SKEWED,
};

/**
 * struct pmm_region_counts - recent references, in PMM_REGION_UNIT
 * @reuses: bin b holds those that miss with pmm_region_size(b) pages and hit
 *	with the next size
 * @first_touches: those to pages that were new to the region
 * @pages: the pages that it has now
 */
struct pmm_region_counts {
	u64 reuses[PMM_REPLACEMENTS][PMM_REGION_BINS];
	u64 first_touches;
	u32 pages;
};

/* Twice the slots that pages and holes can fill; 3 bits for each, and ends. */
#define PMM_REGION_SLOTS (2 * PMM_REGION_PAGES)
#define PMM_REGION_STACK_WORDS (PMM_REGION_SLOTS * 3 / 64 + 4)

struct pmm_region {
	struct pmm_region_counts counts;
	struct pmm_stack lru;
	struct pmm_mru mru;
	u64 lru_memory[PMM_REGION_STACK_WORDS];
	u32 mru_holes[PMM_REGION_PAGES];
};

/**
 * struct pmm_region_pages - what all regions share, by page number
 * @slots: in the LRU stack of the page's region
 * @depths: in its MRU stack; 0 if the page is in no region
 * @regions: that region
 * @old_lru: work space
 * @old_memory: likewise
 */
struct pmm_region_pages {
	u32 slots[PMM_REGION_PAGES];
	u32 depths[PMM_REGION_PAGES];
	struct pmm_region *regions[PMM_REGION_PAGES];
	struct pmm_stack old_lru;
	u64 old_memory[PMM_REGION_STACK_WORDS];
};

static inline u32 pmm_region_size(u32 bin)
{
	return bin < 8 ? bin : (8 + bin % 8) << (bin / 8 - 1);
}

/* @region must have no pages. @pages starts as zeroes. */
void pmm_region_init(struct pmm_region *region, struct pmm_region_pages *pages);

/* Moves @page to @region if need be. Uncounted, it only changes the order. */
void pmm_region_touch(struct pmm_region *region, struct pmm_region_pages *pages,
		      u32 page, bool counted);

/* Takes @page out of its region, if it has one. */
void pmm_region_leave(struct pmm_region_pages *pages, u32 page);

/* Takes one part in @parts off every count. */
void pmm_region_fade(struct pmm_region_counts *counts, u32 parts);

/* With pmm_region_size(@bin) pages, first touches aside. */
u64 pmm_region_misses(const struct pmm_region_counts *counts,
		      enum pmm_replacement replacement, u32 bin);

enum pmm_pattern pmm_region_pattern(const struct pmm_region_counts *counts);

/* MRU only if it is clearly the better, taken over all sizes. */
enum pmm_replacement pmm_region_best(const struct pmm_region_counts *counts);

#endif
