/* SPDX-License-Identifier: GPL-2.0 */
/*
 * For a policy that keeps each page in one of a few queues. Its data begins
 * with a struct queues, and a page's mark is the number of its queue.
 */
#ifndef PATHMM_POLICY_QUEUES_H
#define PATHMM_POLICY_QUEUES_H

#include "pathmm_policy.h"

#define NO_QUEUE 0
#define MAX_QUEUES 5

struct queues {
	struct pathmm_list lists[MAX_QUEUES];
};

static inline struct pathmm_list *queue(const struct pathmm_cache *cache,
					uint16_t number)
{
	return &((struct queues *)cache->data)->lists[number];
}

static inline uint16_t queue_of(const struct pathmm_cache *cache, uint32_t page)
{
	return pathmm_entry(cache, page)->mark;
}

/* Makes @page the newest of a queue, wherever it was. */
static inline void enqueue(struct pathmm_cache *cache, uint32_t page,
			   uint16_t number)
{
	if (queue_of(cache, page) != NO_QUEUE)
		pathmm_list_remove(cache, queue(cache, queue_of(cache, page)),
				   page);
	if (number != NO_QUEUE)
		pathmm_list_add(cache, queue(cache, number), page);
	pathmm_entry(cache, page)->mark = number;
}

static inline void dequeue(struct pathmm_cache *cache, uint32_t page)
{
	enqueue(cache, page, NO_QUEUE);
}

static inline bool queues_init(struct pathmm_cache *cache)
{
	for (uint16_t i = 0; i < MAX_QUEUES; i++)
		pathmm_list_init(queue(cache, i), PATHMM_ENTRY_LINK);
	return true;
}

#endif
