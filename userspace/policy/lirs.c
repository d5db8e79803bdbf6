// SPDX-License-Identifier: GPL-2.0
/*
 * LIRS (Jiang and Zhang). Hot pages, those of low inter-reference recency,
 * fill most frames. A cold page turns hot if it is used again while still in
 * the stack, that is, sooner than the stalest hot page. Victims are cold.
 */
#include "queues.h"

enum {
	/* By last use: the stack is all that is newer than the oldest here. */
	HOT = 1,
	/* The resident cold pages, next victim first. */
	COLD
};

/* A page's data is the time of its last use. */
struct lirs {
	struct queues queues;
	uint64_t now;
	uint32_t max_hot;
	uint32_t cold_percent;
};

static uint64_t *last_use(const struct pathmm_cache *cache, uint32_t page)
{
	return pathmm_page_data(cache, page);
}

static bool in_stack(const struct pathmm_cache *cache, uint32_t page)
{
	const struct pathmm_list *hot = queue(cache, HOT);

	return hot->count &&
	       *last_use(cache, page) > *last_use(cache, hot->oldest);
}

static void cool_surplus(struct pathmm_cache *cache)
{
	struct lirs *lirs = cache->data;

	while (queue(cache, HOT)->count > lirs->max_hot)
		enqueue(cache, queue(cache, HOT)->oldest, COLD);
}

static void lirs_allocation(struct pathmm_cache *cache, uint32_t old_frames)
{
	struct lirs *lirs = cache->data;
	uint32_t cold = (uint64_t)cache->frames * lirs->cold_percent / 100;

	lirs->max_hot = cache->frames - (cold ?: 1);
	cool_surplus(cache);
}

static bool lirs_init(struct pathmm_cache *cache)
{
	struct lirs *lirs = cache->data;

	queues_init(cache);
	lirs->cold_percent = pathmm_option(cache, "cold", 1, 0, 99);
	lirs_allocation(cache, 0);
	return true;
}

static void lirs_use(struct pathmm_cache *cache, uint32_t page)
{
	struct lirs *lirs = cache->data;
	bool hot = queue_of(cache, page) == HOT ||
		   queue(cache, HOT)->count < lirs->max_hot ||
		   in_stack(cache, page);

	*last_use(cache, page) = ++lirs->now;
	enqueue(cache, page, hot ? HOT : COLD);
	cool_surplus(cache);
}

static void lirs_hit(struct pathmm_cache *cache, uint32_t page)
{
	struct lirs *lirs = cache->data;

	/* A run of references to one page is one use. */
	if (*last_use(cache, page) != lirs->now)
		lirs_use(cache, page);
}

static uint32_t lirs_victim(struct pathmm_cache *cache)
{
	return queue(cache, queue(cache, COLD)->count ? COLD : HOT)->oldest;
}

PATHMM_POLICY(lirs, .name = "lirs",
	      .summary = "low inter-reference recency set (cold=1 percent)",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct lirs),
	      .page_data_size = sizeof(uint64_t), .init = lirs_init,
	      .on_hit = lirs_hit, .on_load = lirs_use,
	      .choose_victim = lirs_victim, .on_evict = dequeue,
	      .on_allocation = lirs_allocation);
