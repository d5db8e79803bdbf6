// SPDX-License-Identifier: GPL-2.0
#include "queues.h"

#define LOADED 1

static void fifo_load(struct pathmm_cache *cache, uint32_t page)
{
	enqueue(cache, page, LOADED);
}

static uint32_t fifo_victim(struct pathmm_cache *cache)
{
	return queue(cache, LOADED)->oldest;
}

PATHMM_POLICY(fifo, .name = "fifo", .summary = "first in, first out",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct queues),
	      .init = queues_init, .on_load = fifo_load,
	      .choose_victim = fifo_victim, .on_evict = dequeue);
