// SPDX-License-Identifier: GPL-2.0
/*
 * ARC (Megiddo and Modha). Pages used once and pages used again compete for
 * frames; a fault on the ghost of either kind moves the target in its favour.
 */
#include "queues.h"

enum {
	ONCE = 1,
	AGAIN,
	ONCE_GHOST,
	AGAIN_GHOST
};

struct arc {
	struct queues queues;
	/* The frames that ONCE should have. */
	double target;
};

static void arc_hit(struct pathmm_cache *cache, uint32_t page)
{
	enqueue(cache, page, AGAIN);
}

static void arc_fault(struct pathmm_cache *cache, uint32_t page)
{
	uint16_t mark = queue_of(cache, page);
	struct arc *arc = cache->data;
	double once = queue(cache, ONCE_GHOST)->count;
	double again = queue(cache, AGAIN_GHOST)->count;

	if (mark == ONCE_GHOST)
		arc->target += again > once ? again / once : 1;
	else if (mark == AGAIN_GHOST)
		arc->target -= once > again ? once / again : 1;
	if (arc->target > cache->frames)
		arc->target = cache->frames;
	if (arc->target < 0)
		arc->target = 0;
}

static void arc_load(struct pathmm_cache *cache, uint32_t page)
{
	enqueue(cache, page, queue_of(cache, page) ? AGAIN : ONCE);
	while (queue(cache, ONCE)->count + queue(cache, ONCE_GHOST)->count >
	       cache->frames)
		dequeue(cache, queue(cache, ONCE_GHOST)->oldest);
	while (cache->resident + queue(cache, ONCE_GHOST)->count +
		       queue(cache, AGAIN_GHOST)->count >
	       2ULL * cache->frames)
		dequeue(cache, queue(cache, AGAIN_GHOST)->oldest);
}

static uint32_t arc_victim(struct pathmm_cache *cache)
{
	const struct arc *arc = cache->data;
	uint32_t once = queue(cache, ONCE)->count;
	bool tie_goes_to_again = cache->faulted != PATHMM_NO_PAGE &&
				 queue_of(cache, cache->faulted) == AGAIN_GHOST;

	if (!queue(cache, AGAIN)->count || once > arc->target ||
	    (once && once == arc->target && tie_goes_to_again))
		return queue(cache, ONCE)->oldest;
	return queue(cache, AGAIN)->oldest;
}

static void arc_evict(struct pathmm_cache *cache, uint32_t page)
{
	enqueue(cache, page,
		queue_of(cache, page) == ONCE ? ONCE_GHOST : AGAIN_GHOST);
}

PATHMM_POLICY(arc, .name = "arc", .summary = "adaptive replacement cache",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct arc),
	      .init = queues_init, .on_hit = arc_hit, .on_fault = arc_fault,
	      .on_load = arc_load, .choose_victim = arc_victim,
	      .on_evict = arc_evict, .on_free = dequeue);
