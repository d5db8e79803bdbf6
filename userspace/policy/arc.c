// SPDX-License-Identifier: GPL-2.0
/*
 * ARC (Megiddo and Modha). Pages used once and pages used again compete for
 * frames; a fault on the ghost of either kind moves the target in its favour.
 */
#include "pathmm_policy.h"

/* A page's mark. */
enum {
	NOWHERE,
	ONCE,
	AGAIN,
	ONCE_GHOST,
	AGAIN_GHOST,
	NR_LISTS
};

struct arc {
	struct pathmm_list lists[NR_LISTS];
	/* The frames that ONCE should have. */
	double target;
};

static void place(struct pathmm_cache *cache, uint32_t page, uint16_t where)
{
	struct pathmm_entry *entry = pathmm_entry(cache, page);
	struct arc *arc = cache->data;

	if (entry->mark != NOWHERE)
		pathmm_list_remove(cache, &arc->lists[entry->mark], page);
	if (where != NOWHERE)
		pathmm_list_add(cache, &arc->lists[where], page);
	entry->mark = where;
}

static bool arc_init(struct pathmm_cache *cache)
{
	struct arc *arc = cache->data;

	for (int i = 0; i < NR_LISTS; i++)
		pathmm_list_init(&arc->lists[i], PATHMM_ENTRY_LINK);
	return true;
}

static void arc_hit(struct pathmm_cache *cache, uint32_t page)
{
	place(cache, page, AGAIN);
}

static void arc_fault(struct pathmm_cache *cache, uint32_t page)
{
	uint16_t mark = pathmm_entry(cache, page)->mark;
	struct arc *arc = cache->data;
	double once = arc->lists[ONCE_GHOST].count;
	double again = arc->lists[AGAIN_GHOST].count;

	if (mark == ONCE_GHOST)
		arc->target += again > once ? again / once : 1;
	else if (mark == AGAIN_GHOST)
		arc->target -= once > again ? once / again : 1;
	if (arc->target > cache->frames)
		arc->target = cache->frames;
	if (arc->target < 0)
		arc->target = 0;
}

static void arc_load(struct pathmm_cache *cache, uint32_t page)
{
	struct pathmm_list *lists = ((struct arc *)cache->data)->lists;

	place(cache, page, pathmm_entry(cache, page)->mark ? AGAIN : ONCE);
	while (lists[ONCE].count + lists[ONCE_GHOST].count > cache->frames)
		place(cache, lists[ONCE_GHOST].oldest, NOWHERE);
	while (cache->resident + lists[ONCE_GHOST].count +
		       lists[AGAIN_GHOST].count >
	       2ULL * cache->frames)
		place(cache, lists[AGAIN_GHOST].oldest, NOWHERE);
}

static uint32_t arc_victim(struct pathmm_cache *cache)
{
	const struct arc *arc = cache->data;
	uint32_t once = arc->lists[ONCE].count;
	bool tie_goes_to_again = cache->faulted != PATHMM_NO_PAGE &&
				 pathmm_entry(cache, cache->faulted)->mark ==
					 AGAIN_GHOST;

	if (!arc->lists[AGAIN].count || once > arc->target ||
	    (once && once == arc->target && tie_goes_to_again))
		return arc->lists[ONCE].oldest;
	return arc->lists[AGAIN].oldest;
}

static void arc_evict(struct pathmm_cache *cache, uint32_t page)
{
	place(cache, page,
	      pathmm_entry(cache, page)->mark == ONCE ? ONCE_GHOST :
							AGAIN_GHOST);
}

static void arc_free(struct pathmm_cache *cache, uint32_t page)
{
	place(cache, page, NOWHERE);
}

PATHMM_POLICY(arc, .name = "arc", .summary = "adaptive replacement cache",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct arc),
	      .init = arc_init, .on_hit = arc_hit, .on_fault = arc_fault,
	      .on_load = arc_load, .choose_victim = arc_victim,
	      .on_evict = arc_evict, .on_free = arc_free);
