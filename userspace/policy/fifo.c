// SPDX-License-Identifier: GPL-2.0
#include "pathmm_policy.h"

static bool fifo_init(struct pathmm_cache *cache)
{
	pathmm_list_init(cache->data, PATHMM_ENTRY_LINK);
	return true;
}

static void fifo_load(struct pathmm_cache *cache, uint32_t page)
{
	pathmm_list_add(cache, cache->data, page);
}

static uint32_t fifo_victim(struct pathmm_cache *cache)
{
	const struct pathmm_list *queue = cache->data;

	return queue->oldest;
}

static void fifo_evict(struct pathmm_cache *cache, uint32_t page)
{
	pathmm_list_remove(cache, cache->data, page);
}

PATHMM_POLICY(fifo, .name = "fifo", .summary = "first in, first out",
	      .flags = PATHMM_OWN_ORDER,
	      .data_size = sizeof(struct pathmm_list), .init = fifo_init,
	      .on_load = fifo_load, .choose_victim = fifo_victim,
	      .on_evict = fifo_evict);
