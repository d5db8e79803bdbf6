// SPDX-License-Identifier: GPL-2.0
#include "path.h"

void pmm_buffer_init(struct pmm_buffer *buffer, u64 *pages, u32 entries,
		     u32 ways)
{
	buffer->pages = pages;
	buffer->ways = ways <= entries ? ways : 0;
	buffer->sets = buffer->ways ? entries / ways : 1;
	for (u32 i = 0; i < pmm_buffer_entries(buffer); i++)
		pages[i] = PMM_NO_PAGE;
}

static inline u64 *set_of(const struct pmm_buffer *buffer, u64 page)
{
	u64 set = (pmm_mix(page) >> 32) * buffer->sets >> 32;

	return buffer->pages + set * buffer->ways;
}

/* The way that holds @page, or @ways. */
static inline u32 find_way(const u64 *set, u32 ways, u64 page)
{
	u32 way = 0;

	while (way < ways && set[way] != page)
		way++;
	return way;
}

bool pmm_buffer_access(struct pmm_buffer *buffer, u64 page, u64 *evicted)
{
	u64 *set = set_of(buffer, page);
	u64 moving = page;

	*evicted = PMM_NO_PAGE;
	if (!buffer->ways)
		return false;
	for (u32 way = 0; way < buffer->ways; way++) {
		u64 displaced = set[way];

		set[way] = moving;
		if (displaced == page)
			return true;
		moving = displaced;
	}
	*evicted = moving;
	return false;
}

bool pmm_buffer_holds(const struct pmm_buffer *buffer, u64 page)
{
	return find_way(set_of(buffer, page), buffer->ways, page) <
	       buffer->ways;
}

void pmm_buffer_remove(struct pmm_buffer *buffer, u64 page)
{
	u64 *set = set_of(buffer, page);
	u32 way = find_way(set, buffer->ways, page);

	if (way == buffer->ways)
		return;
	for (; way + 1 < buffer->ways; way++)
		set[way] = set[way + 1];
	set[way] = PMM_NO_PAGE;
}

enum pmm_path_result pmm_path_access(struct pmm_path *path, u64 page, u64 entry)
{
	struct pmm_pal *pal = &path->pal;
	u64 evicted;

	if (path->pab.ways && pmm_buffer_access(&path->pab, page, &evicted))
		return PMM_PATH_PAB_HIT;
	if (path->filter.ways &&
	    pmm_buffer_access(&path->filter, page, &evicted))
		return PMM_PATH_FILTER_HIT;
	pal->entries[pal->count++] = entry;
	return pal->count == pal->capacity ? PMM_PATH_PAL_FULL :
					     PMM_PATH_LOGGED;
}
