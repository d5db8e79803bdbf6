// SPDX-License-Identifier: GPL-2.0
/*
 * LIRS (Jiang and Zhang). Hot pages, those of low inter-reference recency,
 * fill most frames. A cold page turns hot if it is used again while still in
 * the stack, that is, sooner than the stalest hot page. Victims are cold.
 */
#include "pathmm_policy.h"

/* A page's mark says that it is hot; its data is the time of its last use. */
struct lirs {
	/* By last use: the stack is all that is newer than the oldest here. */
	struct pathmm_list hot;
	/* The resident cold pages, next victim first. */
	struct pathmm_list cold;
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
	const struct lirs *lirs = cache->data;

	return lirs->hot.count &&
	       *last_use(cache, page) > *last_use(cache, lirs->hot.oldest);
}

static void cool_surplus(struct pathmm_cache *cache)
{
	struct lirs *lirs = cache->data;

	while (lirs->hot.count > lirs->max_hot) {
		uint32_t page = lirs->hot.oldest;

		pathmm_entry(cache, page)->mark = 0;
		pathmm_list_move(cache, &lirs->hot, &lirs->cold, page);
	}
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

	pathmm_list_init(&lirs->hot, PATHMM_ENTRY_LINK);
	pathmm_list_init(&lirs->cold, PATHMM_ENTRY_LINK);
	lirs->cold_percent = pathmm_option(cache, "cold", 1, 0, 99);
	lirs_allocation(cache, 0);
	return true;
}

static void lirs_load(struct pathmm_cache *cache, uint32_t page)
{
	struct lirs *lirs = cache->data;
	bool hot = lirs->hot.count < lirs->max_hot || in_stack(cache, page);

	*last_use(cache, page) = ++lirs->now;
	pathmm_entry(cache, page)->mark = hot;
	pathmm_list_add(cache, hot ? &lirs->hot : &lirs->cold, page);
	cool_surplus(cache);
}

static void lirs_evict(struct pathmm_cache *cache, uint32_t page)
{
	struct lirs *lirs = cache->data;
	bool hot = pathmm_entry(cache, page)->mark;

	pathmm_list_remove(cache, hot ? &lirs->hot : &lirs->cold, page);
}

static void lirs_hit(struct pathmm_cache *cache, uint32_t page)
{
	struct lirs *lirs = cache->data;

	/* A run of references to one page is one use. */
	if (*last_use(cache, page) == lirs->now)
		return;
	if (pathmm_entry(cache, page)->mark) {
		*last_use(cache, page) = ++lirs->now;
		pathmm_list_move(cache, &lirs->hot, &lirs->hot, page);
	} else {
		pathmm_list_remove(cache, &lirs->cold, page);
		lirs_load(cache, page);
	}
}

static uint32_t lirs_victim(struct pathmm_cache *cache)
{
	const struct lirs *lirs = cache->data;

	return lirs->cold.count ? lirs->cold.oldest : lirs->hot.oldest;
}

PATHMM_POLICY(lirs, .name = "lirs",
	      .summary = "low inter-reference recency set (cold=1 percent)",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct lirs),
	      .page_data_size = sizeof(uint64_t), .init = lirs_init,
	      .on_hit = lirs_hit, .on_load = lirs_load,
	      .choose_victim = lirs_victim, .on_evict = lirs_evict,
	      .on_allocation = lirs_allocation);
