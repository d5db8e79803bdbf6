// SPDX-License-Identifier: GPL-2.0
/*
 * CLOCK. The hand rests on the oldest page of the ring, and a page's word is
 * its accessed bit.
 */
#include "queues.h"

enum {
	RING = 1,
	/* Unused but dirty: evicted only if a whole turn finds no clean page. */
	PASSED_OVER
};

static void clock_use(struct pathmm_cache *cache, uint32_t page)
{
	if (queue_of(cache, page) != RING)
		enqueue(cache, page, RING);
	pathmm_entry(cache, page)->word = true;
}

static uint32_t sweep(struct pathmm_cache *cache, uint32_t flags_to_avoid)
{
	do {
		for (uint32_t left = queue(cache, RING)->count; left; left--) {
			uint32_t page = queue(cache, RING)->oldest;
			struct pathmm_entry *entry = pathmm_entry(cache, page);

			if (!entry->word && !(entry->flags & flags_to_avoid))
				return page;
			enqueue(cache, page, entry->word ? RING : PASSED_OVER);
			entry->word = false;
		}
	} while (!queue(cache, PASSED_OVER)->count);
	return queue(cache, PASSED_OVER)->oldest;
}

static uint32_t clock_victim(struct pathmm_cache *cache)
{
	return sweep(cache, 0);
}

static uint32_t clean_victim(struct pathmm_cache *cache)
{
	return sweep(cache, PATHMM_DIRTY);
}

#define CLOCK_HOOKS                                                     \
	.flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct queues),  \
	.init = queues_init, .on_hit = clock_use, .on_load = clock_use, \
	.on_evict = dequeue

PATHMM_POLICY(clock, .name = "clock", .summary = "second chance",
	      .choose_victim = clock_victim, CLOCK_HOOKS);
PATHMM_POLICY(clock_clean, .name = "clock-clean",
	      .summary = "second chance, clean pages first",
	      .choose_victim = clean_victim, CLOCK_HOOKS);
