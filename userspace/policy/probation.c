// SPDX-License-Identifier: GPL-2.0
/*
 * 2Q (Johnson and Shasha) and S3-FIFO (Yang et al.). In both, a new page is on
 * probation in a small queue, and leaves a ghost if it is evicted from there. A
 * page that comes back while it has a ghost enters the main queue.
 */
#include "queues.h"

enum {
	SMALL = 1,
	MAIN,
	GHOSTS,
	/* A ghost whose page is wanted, and which must outlast the evictions. */
	RETURNING
};

/* The sizes of two queues, in percent of the frames. */
struct probation {
	struct queues queues;
	uint32_t small, ghosts;
};

static uint32_t share(const struct pathmm_cache *cache, uint32_t percent)
{
	return (uint64_t)cache->frames * percent / 100;
}

static bool start(struct pathmm_cache *cache, uint32_t small, uint32_t ghosts)
{
	struct probation *sizes = cache->data;

	sizes->small = pathmm_option(cache, "small", small, 0, 100);
	sizes->ghosts = pathmm_option(cache, "ghosts", ghosts, 0, 100);
	return queues_init(cache);
}

static void probation_fault(struct pathmm_cache *cache, uint32_t page)
{
	if (queue_of(cache, page) == GHOSTS)
		enqueue(cache, page, RETURNING);
}

static void probation_load(struct pathmm_cache *cache, uint32_t page)
{
	pathmm_entry(cache, page)->word = 0;
	enqueue(cache, page, queue_of(cache, page) == NO_QUEUE ? SMALL : MAIN);
}

static void probation_evict(struct pathmm_cache *cache, uint32_t page)
{
	const struct probation *sizes = cache->data;

	enqueue(cache, page,
		queue_of(cache, page) == SMALL ? GHOSTS : NO_QUEUE);
	while (queue(cache, GHOSTS)->count > share(cache, sizes->ghosts))
		dequeue(cache, queue(cache, GHOSTS)->oldest);
}

/* In 2Q, the main queue is LRU, and uses on probation count for nothing. */

static bool two_queues_init(struct pathmm_cache *cache)
{
	return start(cache, 25, 50);
}

static void two_queues_hit(struct pathmm_cache *cache, uint32_t page)
{
	if (queue_of(cache, page) == MAIN)
		enqueue(cache, page, MAIN);
}

static uint32_t two_queues_victim(struct pathmm_cache *cache)
{
	const struct probation *sizes = cache->data;

	if (queue(cache, SMALL)->count > share(cache, sizes->small) ||
	    !queue(cache, MAIN)->count)
		return queue(cache, SMALL)->oldest;
	return queue(cache, MAIN)->oldest;
}

/* In S3-FIFO, a page's word counts its uses, and each buys one more round. */

#define MAX_USES 3
#define USES_TO_PASS 2

static bool s3_init(struct pathmm_cache *cache)
{
	return start(cache, 10, 90);
}

static void s3_hit(struct pathmm_cache *cache, uint32_t page)
{
	pathmm_entry(cache, page)->word += pathmm_entry(cache, page)->word <
					   MAX_USES;
}

static uint32_t s3_victim(struct pathmm_cache *cache)
{
	const struct pathmm_list *small = queue(cache, SMALL),
				 *large = queue(cache, MAIN);
	const struct probation *sizes = cache->data;
	bool from_small = small->count >= share(cache, sizes->small) ||
			  !large->count;

	while (from_small && small->count) {
		if (pathmm_entry(cache, small->oldest)->word < USES_TO_PASS)
			return small->oldest;
		pathmm_entry(cache, small->oldest)->word = 0;
		enqueue(cache, small->oldest, MAIN);
	}
	while (pathmm_entry(cache, large->oldest)->word) {
		pathmm_entry(cache, large->oldest)->word--;
		enqueue(cache, large->oldest, MAIN);
	}
	return large->oldest;
}

#define PROBATION_HOOKS                                                   \
	.flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct probation), \
	.on_fault = probation_fault, .on_load = probation_load,           \
	.on_evict = probation_evict, .on_free = dequeue

PATHMM_POLICY(two_queues, .name = "2q",
	      .summary = "2Q (small=25 ghosts=50 percent)",
	      .init = two_queues_init, .on_hit = two_queues_hit,
	      .choose_victim = two_queues_victim, PROBATION_HOOKS);
PATHMM_POLICY(s3_fifo, .name = "s3-fifo",
	      .summary = "S3-FIFO (small=10 ghosts=90 percent)",
	      .init = s3_init, .on_hit = s3_hit, .choose_victim = s3_victim,
	      PROBATION_HOOKS);
