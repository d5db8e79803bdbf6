// SPDX-License-Identifier: GPL-2.0
#include "base/support.h"
#include "pathmm_policy.h"

/* A resident page's word is its position in @pages. */
struct random {
	u32 *pages;
	size_t capacity;
	u64 state;
};

static bool random_init(struct pathmm_cache *cache)
{
	struct random *random = cache->data;

	random->state = pmm_mix(pathmm_option(cache, "seed", 1, 0, INT64_MAX));
	return true;
}

static void random_exit(struct pathmm_cache *cache)
{
	struct random *random = cache->data;

	free(random->pages);
}

static void random_load(struct pathmm_cache *cache, u32 page)
{
	struct random *random = cache->data;

	RESERVE(random->pages, random->capacity, cache->resident);
	random->pages[cache->resident - 1] = page;
	pathmm_entry(cache, page)->word = cache->resident - 1;
}

static u32 random_victim(struct pathmm_cache *cache)
{
	struct random *random = cache->data;

	return random->pages[pmm_mix(++random->state) % cache->resident];
}

static void random_evict(struct pathmm_cache *cache, u32 page)
{
	struct random *random = cache->data;
	u32 position = pathmm_entry(cache, page)->word;
	u32 last = random->pages[cache->resident];

	random->pages[position] = last;
	pathmm_entry(cache, last)->word = position;
}

PATHMM_POLICY(random, .name = "random", .summary = "any page (seed=1)",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct random),
	      .init = random_init, .exit = random_exit, .on_load = random_load,
	      .choose_victim = random_victim, .on_evict = random_evict);
