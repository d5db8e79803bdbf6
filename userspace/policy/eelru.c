// SPDX-License-Identifier: GPL-2.0
/*
 * Early-eviction LRU (Smaragdakis, Kaplan and Wilson). If many references
 * fall just beyond memory, it evicts at an early point of the LRU stack, so
 * that a part of the pages stays until a late point.
 */
#include "pathmm_policy.h"
#include "stacks.h"

/* Stack depths are counted in steps of a 32nd of memory, up to 4 times it. */
#define STEPS 32
#define LAST_STEP (4 * STEPS)

/* A page's mark says that it is in @late. */
struct eelru {
	struct pathmm_list early, late;
	struct lru_stack stack;
	double hits[LAST_STEP + 1];
	u32 counted;
	u32 early_point;
	/* 0 while LRU is best. */
	u64 late_point;
};

static void choose_points(struct pathmm_cache *cache)
{
	struct eelru *eelru = cache->data;
	double within[LAST_STEP + 1] = { 0 };
	double best;

	for (u32 i = 1; i <= LAST_STEP; i++) {
		within[i] = within[i - 1] + eelru->hits[i];
		eelru->hits[i] *= 0.875;
	}
	best = within[STEPS];
	eelru->late_point = 0;
	for (u32 e = 1; e < STEPS; e++) {
		for (u32 l = STEPS + 1; l <= LAST_STEP; l++) {
			double hits = within[e] + (within[l] - within[e]) *
							  (STEPS - e) / (l - e);

			if (hits <= best)
				continue;
			best = hits;
			eelru->early_point = (u64)cache->frames * e / STEPS;
			eelru->late_point = (u64)cache->frames * l / STEPS;
		}
	}
}

static void count_use(struct pathmm_cache *cache, u32 page)
{
	struct eelru *eelru = cache->data;
	u64 depth = lru_stack_touch(&eelru->stack, page).distance;
	u64 step = (depth * STEPS + cache->frames - 1) / cache->frames;

	/* Time passes only with references that some choice could miss. */
	if (step <= 1)
		return;
	if (step <= LAST_STEP)
		eelru->hits[step]++;
	if (++eelru->counted > pmm_max(cache->frames / 4, 64)) {
		eelru->counted = 0;
		choose_points(cache);
	}
}

static bool eelru_init(struct pathmm_cache *cache)
{
	struct eelru *eelru = cache->data;

	pathmm_list_init(&eelru->early, PATHMM_ENTRY_LINK);
	pathmm_list_init(&eelru->late, PATHMM_ENTRY_LINK);
	return true;
}

static void eelru_exit(struct pathmm_cache *cache)
{
	struct eelru *eelru = cache->data;

	lru_stack_destroy(&eelru->stack);
}

static void eelru_load(struct pathmm_cache *cache, u32 page)
{
	struct eelru *eelru = cache->data;

	count_use(cache, page);
	pathmm_entry(cache, page)->mark = false;
	pathmm_list_add(cache, &eelru->early, page);
}

static void eelru_evict(struct pathmm_cache *cache, u32 page)
{
	struct eelru *eelru = cache->data;
	bool late = pathmm_entry(cache, page)->mark;

	pathmm_list_remove(cache, late ? &eelru->late : &eelru->early, page);
}

static void eelru_hit(struct pathmm_cache *cache, u32 page)
{
	eelru_evict(cache, page);
	eelru_load(cache, page);
}

/* Moves the border between the lists to the early point. */
static void split_lists(struct pathmm_cache *cache)
{
	struct eelru *eelru = cache->data;
	u32 early = pmm_min(eelru->early_point, cache->resident - 1);

	while (eelru->early.count > early) {
		pathmm_entry(cache, eelru->early.oldest)->mark = true;
		pathmm_list_move(cache, &eelru->early, &eelru->late,
				 eelru->early.oldest);
	}
	while (eelru->early.count < early) {
		u32 page = eelru->late.newest;

		pathmm_entry(cache, page)->mark = false;
		pathmm_list_remove(cache, &eelru->late, page);
		pathmm_list_insert(cache, &eelru->early, PATHMM_NO_PAGE, page);
	}
}

static u32 eelru_victim(struct pathmm_cache *cache)
{
	struct eelru *eelru = cache->data;

	split_lists(cache);
	if (lru_stack_depth(&eelru->stack, eelru->late.oldest) >=
	    eelru->late_point)
		return eelru->late.oldest;
	return eelru->late.newest;
}

static void eelru_free(struct pathmm_cache *cache, u32 page)
{
	struct eelru *eelru = cache->data;

	lru_stack_free(&eelru->stack, page);
}

PATHMM_POLICY(eelru, .name = "eelru", .summary = "early-eviction LRU",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct eelru),
	      .init = eelru_init, .exit = eelru_exit, .on_hit = eelru_hit,
	      .on_load = eelru_load, .choose_victim = eelru_victim,
	      .on_evict = eelru_evict, .on_free = eelru_free);
