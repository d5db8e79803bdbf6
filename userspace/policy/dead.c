// SPDX-License-Identifier: GPL-2.0
/*
 * The dead list as the module keeps it. Faults and lifetimes are those of LRU,
 * which runs as a shadow. Those of the policy itself would not do: it changes
 * the rate of faults, and cuts short the lifetimes that it is to measure.
 */
#include "core/predict.h"
#include "dead_order.h"
#include "heap.h"

struct dead {
	/* Resident pages that are predicted to die, by the time of it. */
	struct page_heap dying;
	struct dead_order dead;
	struct pathmm_list shadow;
	struct pmm_predictor predictor;
	/* The shadow's faults so far. */
	u64 now;
};

/* @predicted: it has a time of death, and has not been used after that. */
struct dead_page {
	struct dead_place place;
	struct pathmm_link shadow;
	struct pmm_lifetime life;
	bool in_shadow, predicted;
};

static bool dead_init(struct pathmm_cache *cache)
{
	struct dead *dead = cache->data;

	dead_order_init(&dead->dead);
	pathmm_list_init(&dead->shadow,
			 PATHMM_DATA_LINK(offsetof(struct dead_page, shadow)));
	pmm_predictor_init(&dead->predictor, PMM_PREDICT_TUNED);
	return true;
}

static void leave_shadow(struct pathmm_cache *cache, u32 page)
{
	struct dead_page *state = pathmm_page_data(cache, page);
	struct dead *dead = cache->data;

	if (state->in_shadow)
		pathmm_list_remove(cache, &dead->shadow, page);
	state->in_shadow = false;
}

/* Returns whether that is a fault. */
static bool use_in_shadow(struct pathmm_cache *cache, u32 page)
{
	struct dead_page *state = pathmm_page_data(cache, page);
	struct dead *dead = cache->data;
	bool fault = !state->in_shadow;

	leave_shadow(cache, page);
	state->in_shadow = true;
	pathmm_list_add(cache, &dead->shadow, page);
	while (dead->shadow.count > cache->frames)
		leave_shadow(cache, dead->shadow.oldest);
	return fault;
}

static void leave_lists(struct pathmm_cache *cache, u32 page)
{
	struct dead *dead = cache->data;

	heap_remove(cache, &dead->dying, page);
	dead_order_remove(cache, &dead->dead, page);
}

static void predict(struct pathmm_cache *cache, u32 page)
{
	struct dead_page *state = pathmm_page_data(cache, page);
	struct dead *dead = cache->data;
	u32 lifetime;

	dead->predictor.margin = (s32)(cache->frames / PMM_MARGIN_PART);
	lifetime =
		pmm_predict_fault(&dead->predictor, &state->life, ++dead->now);
	state->predicted = lifetime != PMM_NO_PREDICTION;
	leave_lists(cache, page);
	if (state->predicted) {
		state->place.death = dead->now + lifetime;
		heap_set(cache, &dead->dying, page, state->place.death);
	}
	while (dead->dying.count && dead->dying.items[0].key < dead->now) {
		u32 died = dead->dying.items[0].page;

		heap_remove(cache, &dead->dying, died);
		dead_order_add(cache, &dead->dead, died);
	}
}

static void dead_use(struct pathmm_cache *cache, u32 page)
{
	struct dead_page *state = pathmm_page_data(cache, page);
	bool fault = use_in_shadow(cache, page);
	struct dead *dead = cache->data;

	if (state->predicted && state->place.death < dead->now) {
		pmm_predict_outcome(&dead->predictor, fault);
		if (fault)
			dead_order_note_return(&dead->dead,
					       dead->now - state->place.death);
		state->predicted = false;
		leave_lists(cache, page);
	}
	if (fault)
		predict(cache, page);
	else
		pmm_predict_use(&state->life, dead->now);
}

static u32 dead_victim(struct pathmm_cache *cache)
{
	const struct dead *dead = cache->data;

	if (!pmm_predictor_trusted(&dead->predictor))
		return PATHMM_NO_PAGE;
	return dead_order_victim(cache, &dead->dead, dead->now);
}

PATHMM_POLICY(dead, .name = "dead",
	      .summary = "the module's dead list, which tunes itself",
	      .data_size = sizeof(struct dead),
	      .page_data_size = sizeof(struct dead_page), .init = dead_init,
	      .exit = heap_exit, .on_hit = dead_use, .on_load = dead_use,
	      .choose_victim = dead_victim, .on_evict = leave_lists,
	      .on_free = leave_shadow);
