/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers pages densely and says where each lies. Many caches may share one. */
#ifndef PATHMM_POLICY_PAGES_H
#define PATHMM_POLICY_PAGES_H

#include "base/keymap.h"
#include "pathmm_policy.h"

#define MAX_PAGES (1U << 29)

/* Region 0 holds whatever belongs to no other. */
#define OTHER_REGION 0

/**
 * struct page_table - callers may read all of it, and write to @pages' regions
 * @pages: indexed by page
 * @count: every page's number is below this
 * @regions: indexed by pathmm_page.region
 * @nr_regions: their number
 * @shift: a page stands for the aligned run of 2^@shift indexes around it
 */
struct page_table {
	struct pathmm_page *pages;
	u32 count;
	struct pathmm_region *regions;
	u32 nr_regions;
	u32 shift;
	/* private: */
	struct keymap places;
	u32 *unused;
	size_t nr_unused, unused_capacity, capacity, region_capacity;
};

void page_table_init(struct page_table *table, u32 shift);
void page_table_destroy(struct page_table *table);

/* The page that stands for @index, or PATHMM_NO_PAGE. */
static inline u32 page_table_find(const struct page_table *table, u32 object,
				  u64 index)
{
	return keymap_get(&table->places, object, index >> table->shift);
}

/* A new page in OTHER_REGION. It hides an earlier one at the same place. */
u32 page_table_add(struct page_table *table, u32 object, u64 index);

/* Lets the number be reused. Every cache must have freed the page. */
void page_table_remove(struct page_table *table, u32 page);

/* Copies @name. */
u32 page_table_add_region(struct page_table *table, const char *name, u64 pages,
			  bool file);

#endif
