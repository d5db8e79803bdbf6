// SPDX-License-Identifier: GPL-2.0
/*
 * The dead list (Vilayannur et al.). Each fault predicts how long its page
 * will be in use. A page past that time is evicted first; otherwise LRU.
 */
#include "core/predict.h"
#include "heap.h"

/* Marks: LRU would hold the page; it was predicted and has not been judged. */
#define IN_SHADOW 0x1
#define PREDICTED 0x2

struct dead {
	/* Resident pages with a prediction, by time of death. */
	struct page_heap deaths;
	/* What LRU would hold, by which predictions are judged. */
	struct pathmm_list shadow;
	struct pmm_predictor predictor;
};

struct dead_page {
	struct pathmm_link shadow;
	struct pmm_lifetime life;
	u64 death;
};

static struct pmm_predictor *start(struct pathmm_cache *cache,
				   enum pmm_predictor_kind kind)
{
	struct dead *dead = cache->data;

	pathmm_list_init(&dead->shadow,
			 PATHMM_DATA_LINK(offsetof(struct dead_page, shadow)));
	pmm_predictor_init(&dead->predictor, kind);
	return &dead->predictor;
}

static bool tuned_init(struct pathmm_cache *cache)
{
	start(cache, PMM_PREDICT_TUNED);
	return true;
}

static bool static_init(struct pathmm_cache *cache)
{
	start(cache, PMM_PREDICT_STATIC)->margin =
		pathmm_option(cache, "k", 0, -(s64)PMM_MAX_LIFETIME,
			      PMM_MAX_LIFETIME);
	return true;
}

static bool dynamic_init(struct pathmm_cache *cache)
{
	struct pmm_predictor *predictor = start(cache, PMM_PREDICT_DYNAMIC);

	predictor->threshold = pathmm_option(cache, "threshold",
					     predictor->threshold, 0,
					     PMM_MAX_LIFETIME);
	return true;
}

static bool approx_init(struct pathmm_cache *cache)
{
	struct pmm_predictor *predictor = start(cache, PMM_PREDICT_APPROX);

	predictor->weight =
		pathmm_option(cache, "a", predictor->weight, 0, 100);
	return true;
}

static void leave_shadow(struct pathmm_cache *cache, u32 page)
{
	struct pathmm_entry *entry = pathmm_entry(cache, page);
	struct dead *dead = cache->data;

	if (entry->mark & IN_SHADOW)
		pathmm_list_remove(cache, &dead->shadow, page);
	entry->mark &= ~IN_SHADOW;
}

static void enter_shadow(struct pathmm_cache *cache, u32 page)
{
	struct dead *dead = cache->data;

	leave_shadow(cache, page);
	pathmm_entry(cache, page)->mark |= IN_SHADOW;
	pathmm_list_add(cache, &dead->shadow, page);
	while (dead->shadow.count > cache->frames)
		leave_shadow(cache, dead->shadow.oldest);
}

/* A use after the predicted death shows whether the prediction was of help. */
static void judge(struct pathmm_cache *cache, u32 page)
{
	const struct dead_page *state = pathmm_page_data(cache, page);
	struct pathmm_entry *entry = pathmm_entry(cache, page);
	struct dead *dead = cache->data;

	if (!(entry->mark & PREDICTED) || state->death >= cache->faults)
		return;
	pmm_predict_outcome(&dead->predictor, !(entry->mark & IN_SHADOW));
	entry->mark &= ~PREDICTED;
	heap_remove(cache, &dead->deaths, page);
}

static void dead_hit(struct pathmm_cache *cache, u32 page)
{
	struct dead_page *state = pathmm_page_data(cache, page);
	const struct dead *dead = cache->data;

	/* DP-Approx is for a kernel that sees faults and nothing else. */
	if (dead->predictor.kind == PMM_PREDICT_APPROX)
		return;
	pmm_predict_use(&state->life, cache->faults);
	judge(cache, page);
	enter_shadow(cache, page);
}

static void dead_load(struct pathmm_cache *cache, u32 page)
{
	struct dead_page *state = pathmm_page_data(cache, page);
	struct dead *dead = cache->data;
	u32 lifetime;

	judge(cache, page);
	enter_shadow(cache, page);
	lifetime = pmm_predict_fault(&dead->predictor, &state->life,
				     cache->faults);
	pathmm_entry(cache, page)->mark &= ~PREDICTED;
	if (lifetime == PMM_NO_PREDICTION)
		return;
	pathmm_entry(cache, page)->mark |= PREDICTED;
	state->death = cache->faults + lifetime;
	heap_set(cache, &dead->deaths, page, state->death);
}

static u32 dead_victim(struct pathmm_cache *cache)
{
	const struct dead *dead = cache->data;

	if (dead->deaths.count && dead->deaths.items[0].key < cache->faults &&
	    pmm_predictor_trusted(&dead->predictor))
		return dead->deaths.items[0].page;
	return PATHMM_NO_PAGE;
}

#define DEAD_HOOKS                                                     \
	.data_size = sizeof(struct dead),                              \
	.page_data_size = sizeof(struct dead_page), .exit = heap_exit, \
	.on_hit = dead_hit, .on_load = dead_load,                      \
	.choose_victim = dead_victim, .on_evict = heap_on_evict,       \
	.on_free = leave_shadow

PATHMM_POLICY(dead, .name = "dead",
	      .summary = "dead list, with a self-tuning threshold",
	      .init = tuned_init, DEAD_HOOKS);
PATHMM_POLICY(dead_static, .name = "dead-static",
	      .summary = "dead list, last lifetime plus a constant (k=0)",
	      .init = static_init, DEAD_HOOKS);
PATHMM_POLICY(dead_dynamic, .name = "dead-dynamic",
	      .summary = "dead list, three-state predictor (threshold=64)",
	      .init = dynamic_init, DEAD_HOOKS);
PATHMM_POLICY(dp_approx, .name = "dp-approx",
	      .summary = "dead list from faults alone (a=50 percent)",
	      .init = approx_init, DEAD_HOOKS);
