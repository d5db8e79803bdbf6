// SPDX-License-Identifier: GPL-2.0
/*
 * The dead list as Vilayannur et al. have it. Each fault predicts how long its
 * page will be in use. A page past that time is evicted first; otherwise LRU.
 */
#include "core/predict.h"
#include "heap.h"

/* A page's data is its struct pmm_lifetime. */
struct dead {
	/* Resident pages with a prediction, by time of death. */
	struct page_heap deaths;
	struct pmm_predictor predictor;
};

static struct pmm_predictor *start(struct pathmm_cache *cache,
				   enum pmm_predictor_kind kind)
{
	struct dead *dead = cache->data;

	pmm_predictor_init(&dead->predictor, kind);
	return &dead->predictor;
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

static void dead_hit(struct pathmm_cache *cache, u32 page)
{
	u32 place = pathmm_entry(cache, page)->word;
	struct dead *dead = cache->data;

	/* DP-Approx is for a kernel that sees faults and nothing else. */
	if (dead->predictor.kind == PMM_PREDICT_APPROX)
		return;
	pmm_predict_use(pathmm_page_data(cache, page), cache->faults);
	if (place && dead->deaths.items[place - 1].key < cache->faults)
		heap_remove(cache, &dead->deaths, page);
}

static void dead_load(struct pathmm_cache *cache, u32 page)
{
	struct dead *dead = cache->data;
	u32 lifetime = pmm_predict_fault(&dead->predictor,
					 pathmm_page_data(cache, page),
					 cache->faults);

	if (lifetime != PMM_NO_PREDICTION)
		heap_set(cache, &dead->deaths, page, cache->faults + lifetime);
}

static u32 dead_victim(struct pathmm_cache *cache)
{
	const struct dead *dead = cache->data;

	if (dead->deaths.count && dead->deaths.items[0].key < cache->faults)
		return dead->deaths.items[0].page;
	return PATHMM_NO_PAGE;
}

#define DEAD_HOOKS                                                        \
	.data_size = sizeof(struct dead),                                 \
	.page_data_size = sizeof(struct pmm_lifetime), .exit = heap_exit, \
	.on_hit = dead_hit, .on_load = dead_load,                         \
	.choose_victim = dead_victim, .on_evict = heap_on_evict

PATHMM_POLICY(dead_static, .name = "dead-static",
	      .summary = "dead list, last lifetime plus a constant (k=0)",
	      .init = static_init, DEAD_HOOKS);
PATHMM_POLICY(dead_dynamic, .name = "dead-dynamic",
	      .summary = "dead list, three-state predictor (threshold=64)",
	      .init = dynamic_init, DEAD_HOOKS);
PATHMM_POLICY(dp_approx, .name = "dp-approx",
	      .summary = "dead list from faults alone (a=50 percent)",
	      .init = approx_init, DEAD_HOOKS);
