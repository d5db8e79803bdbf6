// SPDX-License-Identifier: GPL-2.0
/*
 * Early-eviction LRU (Smaragdakis, Kaplan and Wilson). If many references
 * fall just beyond memory, it evicts at an early point of the LRU stack, so
 * that a part of the pages stays until a late point.
 */
#include "queues.h"
#include "stacks.h"

/* Stack depths are counted in steps of a 32nd of memory, up to 4 times it. */
#define STEPS 32
#define LAST_STEP (4 * STEPS)

#define EARLY 1
#define LATE 2

struct eelru {
	struct queues queues;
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

static void eelru_exit(struct pathmm_cache *cache)
{
	struct eelru *eelru = cache->data;

	lru_stack_destroy(&eelru->stack);
}

static void eelru_use(struct pathmm_cache *cache, u32 page)
{
	count_use(cache, page);
	enqueue(cache, page, EARLY);
}

/* Moves the border between the lists to the early point. */
static void split_lists(struct pathmm_cache *cache)
{
	struct eelru *eelru = cache->data;
	u32 early = pmm_min(eelru->early_point, cache->resident - 1);

	while (queue(cache, EARLY)->count > early)
		enqueue(cache, queue(cache, EARLY)->oldest, LATE);
	while (queue(cache, EARLY)->count < early) {
		u32 page = queue(cache, LATE)->newest;

		dequeue(cache, page);
		pathmm_list_insert(cache, queue(cache, EARLY), PATHMM_NO_PAGE,
				   page);
		pathmm_entry(cache, page)->mark = EARLY;
	}
}

static u32 eelru_victim(struct pathmm_cache *cache)
{
	struct eelru *eelru = cache->data;

	split_lists(cache);
	if (lru_stack_depth(&eelru->stack, queue(cache, LATE)->oldest) >=
	    eelru->late_point)
		return queue(cache, LATE)->oldest;
	return queue(cache, LATE)->newest;
}

static void eelru_free(struct pathmm_cache *cache, u32 page)
{
	struct eelru *eelru = cache->data;

	lru_stack_free(&eelru->stack, page);
}

PATHMM_POLICY(eelru, .name = "eelru", .summary = "early-eviction LRU",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct eelru),
	      .init = queues_init, .exit = eelru_exit, .on_hit = eelru_use,
	      .on_load = eelru_use, .choose_victim = eelru_victim,
	      .on_evict = dequeue, .on_free = eelru_free);
