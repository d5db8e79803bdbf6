// SPDX-License-Identifier: GPL-2.0
/*
 * A model of the active and the inactive list of Linux 5.9 and later, without
 * MGLRU, for one kind of memory. It reclaims one page at a time.
 */
#include "base/support.h"
#include "queues.h"

enum {
	INACTIVE = 1,
	ACTIVE
};

/* Bits of a page's word: that of its page table entry, and PG_referenced. */
#define YOUNG 0x1
#define REFERENCED 0x2

#define PAGES_PER_GIB (1U << 18)

/* A page's data is @age at its eviction. */
struct lists {
	struct queues queues;
	/* Evictions and activations so far. */
	u64 age;
	/* Pages are reached through page tables, rather than by read(). */
	bool mapped;
	/* A page was activated on its return, since the last eviction. */
	bool contested;
};

static bool linux_init(struct pathmm_cache *cache)
{
	struct lists *lists = cache->data;

	lists->mapped = pathmm_option(cache, "mapped", 1, 0, 1);
	return queues_init(cache);
}

static void activate(struct pathmm_cache *cache, u32 page)
{
	struct lists *lists = cache->data;

	lists->age++;
	enqueue(cache, page, ACTIVE);
}

static void linux_hit(struct pathmm_cache *cache, u32 page)
{
	struct pathmm_entry *entry = pathmm_entry(cache, page);
	const struct lists *lists = cache->data;

	if (lists->mapped) {
		entry->word |= YOUNG;
	} else if (entry->word & REFERENCED &&
		   queue_of(cache, page) == INACTIVE) {
		entry->word = 0;
		activate(cache, page);
	} else {
		entry->word = REFERENCED;
	}
}

/* A page is activated if the active list's frames would have let it stay. */
static void linux_load(struct pathmm_cache *cache, u32 page)
{
	const u64 *evicted = pathmm_page_data(cache, page);
	struct lists *lists = cache->data;

	if (*evicted && lists->age - *evicted <= queue(cache, ACTIVE)->count) {
		activate(cache, page);
		lists->contested = true;
	} else {
		enqueue(cache, page, INACTIVE);
	}
	pathmm_entry(cache, page)->word = lists->mapped ? YOUNG : REFERENCED;
}

static bool inactive_is_low(const struct pathmm_cache *cache)
{
	u64 gib = ((u64)cache->resident << cache->shift) / PAGES_PER_GIB;

	return queue(cache, INACTIVE)->count * (gib ? pmm_sqrt(10 * gib) : 1) <
	       queue(cache, ACTIVE)->count;
}

/* Whether it was used makes no difference, and is forgotten. */
static void deactivate_oldest(struct pathmm_cache *cache)
{
	u32 page = queue(cache, ACTIVE)->oldest;

	pathmm_entry(cache, page)->word &= ~YOUNG;
	enqueue(cache, page, INACTIVE);
}

static u32 linux_victim(struct pathmm_cache *cache)
{
	struct lists *lists = cache->data;

	if (lists->contested && queue(cache, ACTIVE)->count)
		deactivate_oldest(cache);
	lists->contested = false;
	for (;;) {
		struct pathmm_entry *entry;
		u32 page;

		while (inactive_is_low(cache))
			deactivate_oldest(cache);
		page = queue(cache, INACTIVE)->oldest;
		entry = pathmm_entry(cache, page);
		if (!(entry->word & YOUNG))
			return page;
		if (entry->word & REFERENCED)
			activate(cache, page);
		else
			enqueue(cache, page, INACTIVE);
		entry->word = REFERENCED;
	}
}

static void linux_evict(struct pathmm_cache *cache, u32 page)
{
	u64 *evicted = pathmm_page_data(cache, page);
	struct lists *lists = cache->data;

	*evicted = ++lists->age;
	dequeue(cache, page);
}

PATHMM_POLICY(linux_lists, .name = "linux",
	      .summary = "the kernel's active and inactive lists (mapped=1)",
	      .flags = PATHMM_OWN_ORDER, .data_size = sizeof(struct lists),
	      .page_data_size = sizeof(u64), .init = linux_init,
	      .on_hit = linux_hit, .on_load = linux_load,
	      .choose_victim = linux_victim, .on_evict = linux_evict);
