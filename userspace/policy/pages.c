// SPDX-License-Identifier: GPL-2.0
#include "pages.h"

#include <error.h>

void page_table_init(struct page_table *table, u32 shift)
{
	memset(table, 0, sizeof(*table));
	table->shift = shift;
	page_table_add_region(table, "[other]", 0, false);
}

void page_table_destroy(struct page_table *table)
{
	for (u32 i = 0; i < table->nr_regions; i++)
		free((char *)table->regions[i].name);
	free(table->regions);
	free(table->pages);
	free(table->unused);
	keymap_clear(&table->places);
}

u32 page_table_add(struct page_table *table, u32 object, u64 index)
{
	u32 page = table->nr_unused ? table->unused[--table->nr_unused] :
				      table->count++;

	if (page == MAX_PAGES)
		error(1, 0, "more than %u distinct pages; try --sample",
		      MAX_PAGES);
	RESERVE(table->pages, table->capacity, table->count);
	table->pages[page] = (struct pathmm_page){ .offset = index,
						   .index = index,
						   .object = object };
	keymap_set(&table->places, object, index >> table->shift, page);
	return page;
}

void page_table_remove(struct page_table *table, u32 page)
{
	const struct pathmm_page *place = &table->pages[page];

	if (page_table_find(table, place->object, place->index) == page)
		keymap_remove(&table->places, place->object,
			      place->index >> table->shift);
	RESERVE(table->unused, table->unused_capacity, table->nr_unused + 1);
	table->unused[table->nr_unused++] = page;
}

u32 page_table_add_region(struct page_table *table, const char *name, u64 pages,
			  bool file)
{
	RESERVE(table->regions, table->region_capacity, table->nr_regions + 1);
	table->regions[table->nr_regions] =
		(struct pathmm_region){ must_strdup(name), pages, file };
	return table->nr_regions++;
}
