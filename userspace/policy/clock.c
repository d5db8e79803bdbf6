// SPDX-License-Identifier: GPL-2.0
/* CLOCK. The hand rests on the oldest page of the ring. */
#include "pathmm_policy.h"

enum {
	UNUSED,
	USED,
	PASSED_OVER
};

struct clock {
	struct pathmm_list ring;
	/* Unused but dirty: evicted only if a whole turn finds no clean page. */
	struct pathmm_list passed_over;
};

static struct pathmm_list *list_of(struct pathmm_cache *cache, uint32_t page)
{
	struct clock *clock = cache->data;

	return pathmm_entry(cache, page)->mark == PASSED_OVER ?
		       &clock->passed_over :
		       &clock->ring;
}

static bool clock_init(struct pathmm_cache *cache)
{
	struct clock *clock = cache->data;

	pathmm_list_init(&clock->ring, PATHMM_ENTRY_LINK);
	pathmm_list_init(&clock->passed_over, PATHMM_ENTRY_LINK);
	return true;
}

static void clock_hit(struct pathmm_cache *cache, uint32_t page)
{
	struct clock *clock = cache->data;

	if (pathmm_entry(cache, page)->mark == PASSED_OVER)
		pathmm_list_move(cache, &clock->passed_over, &clock->ring,
				 page);
	pathmm_entry(cache, page)->mark = USED;
}

static void clock_load(struct pathmm_cache *cache, uint32_t page)
{
	pathmm_entry(cache, page)->mark = USED;
	pathmm_list_add(cache, list_of(cache, page), page);
}

static void clock_evict(struct pathmm_cache *cache, uint32_t page)
{
	pathmm_list_remove(cache, list_of(cache, page), page);
}

static uint32_t sweep(struct pathmm_cache *cache, uint32_t flags_to_avoid)
{
	struct clock *clock = cache->data;

	do {
		for (uint32_t left = clock->ring.count; left; left--) {
			uint32_t page = clock->ring.oldest;
			struct pathmm_entry *entry = pathmm_entry(cache, page);

			if (entry->mark == USED)
				entry->mark = UNUSED;
			else if (entry->flags & flags_to_avoid)
				entry->mark = PASSED_OVER;
			else
				return page;
			pathmm_list_move(cache, &clock->ring,
					 list_of(cache, page), page);
		}
	} while (!clock->passed_over.count);
	return clock->passed_over.oldest;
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
	.flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct clock),   \
	.init = clock_init, .on_hit = clock_hit, .on_load = clock_load, \
	.on_evict = clock_evict

PATHMM_POLICY(clock, .name = "clock", .summary = "second chance",
	      .choose_victim = clock_victim, CLOCK_HOOKS);
PATHMM_POLICY(clock_clean, .name = "clock-clean",
	      .summary = "second chance, clean pages first",
	      .choose_victim = clean_victim, CLOCK_HOOKS);
