// SPDX-License-Identifier: GPL-2.0
/* Belady's optimal policy: evict the page whose next use is furthest away. */
#include "heap.h"

static void opt_use(struct pathmm_cache *cache, u32 page)
{
	heap_set(cache, cache->data, page, PATHMM_NEVER - cache->next_use);
}

PATHMM_POLICY(opt, .name = "opt",
	      .summary = "optimal; holds the whole trace in memory",
	      .flags = PATHMM_OWN_ORDER | PATHMM_CLAIRVOYANT,
	      .data_size = sizeof(struct page_heap), .exit = heap_exit,
	      .on_hit = opt_use, .on_load = opt_use,
	      .choose_victim = heap_choose_victim, .on_evict = heap_on_evict);
