/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which dead page goes first, in the simulator and in the pager. Pages come
 * back in about the order in which they died, so the newest is needed last. But
 * one that has stayed away twice as long as is usual may never come back.
 */
#ifndef PATHMM_POLICY_DEAD_ORDER_H
#define PATHMM_POLICY_DEAD_ORDER_H

#include "pathmm_policy.h"

#define OVERDUE_ABSENCES 2
/* The usual absence is a moving average over so many returns. */
#define RETURNS_AVERAGED 64

/* The data of each page begins with this. The caller sets @death. */
struct dead_place {
	struct pathmm_link link;
	uint64_t death;
	bool listed;
};

struct dead_order {
	struct pathmm_list pages;
	/* From a death to the next use; 0 until a page has come back. */
	double absence;
};

static inline struct dead_place *dead_place(const struct pathmm_cache *cache,
					    uint32_t page)
{
	return pathmm_page_data(cache, page);
}

static inline void dead_order_init(struct dead_order *order)
{
	pathmm_list_init(&order->pages, PATHMM_DATA_LINK(0));
}

static inline void dead_order_add(const struct pathmm_cache *cache,
				  struct dead_order *order, uint32_t page)
{
	pathmm_list_add(cache, &order->pages, page);
	dead_place(cache, page)->listed = true;
}

static inline void dead_order_remove(const struct pathmm_cache *cache,
				     struct dead_order *order, uint32_t page)
{
	if (dead_place(cache, page)->listed)
		pathmm_list_remove(cache, &order->pages, page);
	dead_place(cache, page)->listed = false;
}

static inline void dead_order_note_return(struct dead_order *order,
					  uint64_t absence)
{
	order->absence += ((double)absence - order->absence) /
			  (order->absence ? RETURNS_AVERAGED : 1);
}

/* PATHMM_NO_PAGE if none is dead. */
static inline uint32_t dead_order_victim(const struct pathmm_cache *cache,
					 const struct dead_order *order,
					 uint64_t now)
{
	uint32_t oldest = order->pages.oldest;

	if (order->pages.count && order->absence &&
	    (double)(now - dead_place(cache, oldest)->death) >
		    OVERDUE_ABSENCES * order->absence)
		return oldest;
	return order->pages.newest;
}

#endif
