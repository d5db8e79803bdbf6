// SPDX-License-Identifier: GPL-2.0
/* The page with the fewest uses since it was loaded; among equals, LRU. */
#include "heap.h"

struct lfu {
	struct page_heap heap;
	u64 now;
};

struct lfu_page {
	u64 uses;
	u64 last_use;
};

#define TIME_BITS 38
#define MAX_USES ((1ULL << (64 - TIME_BITS)) - 1)

static u64 key_of(const struct pathmm_cache *cache, u32 page)
{
	const struct lfu_page *state = pathmm_page_data(cache, page);

	return pmm_min(state->uses, MAX_USES) << TIME_BITS |
	       (state->last_use & ((1ULL << TIME_BITS) - 1));
}

static void lfu_hit(struct pathmm_cache *cache, u32 page)
{
	struct lfu_page *state = pathmm_page_data(cache, page);
	struct lfu *lfu = cache->data;

	state->uses++;
	state->last_use = lfu->now++;
}

static void lfu_load(struct pathmm_cache *cache, u32 page)
{
	struct lfu_page *state = pathmm_page_data(cache, page);

	state->uses = 0;
	lfu_hit(cache, page);
	heap_set(cache, cache->data, page, key_of(cache, page));
}

/* Keys only grow, so the heap may lag until a page comes to its top. */
static u32 lfu_victim(struct pathmm_cache *cache)
{
	struct lfu *lfu = cache->data;
	const struct heap_item *top = lfu->heap.items;

	while (top->key != key_of(cache, top->page))
		heap_set(cache, &lfu->heap, top->page,
			 key_of(cache, top->page));
	return top->page;
}

PATHMM_POLICY(lfu, .name = "lfu", .summary = "least frequently used",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct lfu),
	      .page_data_size = sizeof(struct lfu_page), .exit = heap_exit,
	      .on_hit = lfu_hit, .on_load = lfu_load,
	      .choose_victim = lfu_victim, .on_evict = heap_on_evict);
