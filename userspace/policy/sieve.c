// SPDX-License-Identifier: GPL-2.0
/*
 * SIEVE (Zhang et al.). A hand moves from the oldest page to the newest, and
 * evicts the first that was not used since it last came by. Unlike in CLOCK,
 * survivors stay where they are. A page's word says that it was used.
 */
#include "queues.h"

#define LOADED 1

struct sieve {
	struct queues queues;
	/* PATHMM_NO_PAGE stands for the oldest page. */
	uint32_t hand;
};

static bool sieve_init(struct pathmm_cache *cache)
{
	struct sieve *sieve = cache->data;

	sieve->hand = PATHMM_NO_PAGE;
	return queues_init(cache);
}

static void sieve_hit(struct pathmm_cache *cache, uint32_t page)
{
	pathmm_entry(cache, page)->word = true;
}

static void sieve_load(struct pathmm_cache *cache, uint32_t page)
{
	pathmm_entry(cache, page)->word = false;
	enqueue(cache, page, LOADED);
}

static uint32_t sieve_victim(struct pathmm_cache *cache)
{
	struct sieve *sieve = cache->data;

	for (;;) {
		struct pathmm_entry *entry;

		if (sieve->hand == PATHMM_NO_PAGE)
			sieve->hand = queue(cache, LOADED)->oldest;
		entry = pathmm_entry(cache, sieve->hand);
		if (!entry->word)
			return sieve->hand;
		entry->word = false;
		sieve->hand = entry->link.newer;
	}
}

static void sieve_evict(struct pathmm_cache *cache, uint32_t page)
{
	struct sieve *sieve = cache->data;

	if (sieve->hand == page)
		sieve->hand = pathmm_entry(cache, page)->link.newer;
	dequeue(cache, page);
}

PATHMM_POLICY(sieve, .name = "sieve",
	      .summary = "SIEVE: a hand that leaves used pages in place",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct sieve),
	      .init = sieve_init, .on_hit = sieve_hit, .on_load = sieve_load,
	      .choose_victim = sieve_victim, .on_evict = sieve_evict);
