/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A model of memory under one policy: the host side of pathmm_policy.h, which
 * the simulator, the pager and the report share. Pages come from a page table.
 */
#ifndef PATHMM_POLICY_CACHE_H
#define PATHMM_POLICY_CACHE_H

#include "pages.h"
#include "spec.h"

#define REF_WRITE 0x1
/* Not a reference: the page is gone. */
#define REF_FREE 0x2

struct page_ref {
	u32 page;
	u32 flags;
};

/**
 * struct cache - callers may read it, and set @evicted, @context and
 *	@view.next_use
 * @view: what the policy sees: frames, resident pages, faults
 * @policy: its functions
 * @table: where the pages lie
 * @cold: faults on pages that were not known
 * @writebacks: evictions of dirty pages
 * @evicted: if set, is told of each eviction, but not of frees
 * @context: for @evicted
 */
struct cache {
	struct pathmm_cache view;
	struct pathmm_policy policy;
	const struct page_table *table;
	u64 cold;
	u64 writebacks;
	void (*evicted)(void *context, u32 page);
	void *context;
	/* private: */
	size_t capacity;
	struct spec *spec;
	char *phase;
};

/* The built-in policies; the last element is NULL. */
extern const struct pathmm_policy *const builtin_policies[];

/*
 * @policy is NAME[:OPTION=NUMBER...]. A name with a slash or ending in ".so"
 * is a plug-in, which is loaded into this process. NULL on failure.
 */
struct cache *cache_create(const char *policy, const struct page_table *table,
			   u32 frames, struct problem *problem);
void cache_destroy(struct cache *cache);

/* Whether @policy starts. If so, *@clairvoyant tells if it needs the future. */
bool policy_check(const char *policy, bool *clairvoyant,
		  struct problem *problem);

#define MAX_REGION_POLICIES 31

/* For all regions called @region. */
struct region_policy {
	const char *region;
	const char *policy;
};

/*
 * As cache_create(), but @count regions have policies of their own. LRU picks
 * the region that gives up a frame, and that region's policy picks the page.
 */
struct cache *cache_create_by_region(const char *policy,
				     const struct region_policy *own,
				     size_t count,
				     const struct page_table *table, u32 frames,
				     struct problem *problem);

static inline bool cache_holds(const struct cache *cache, u32 page)
{
	return page < cache->capacity && pathmm_resident(&cache->view, page);
}

/* Has been resident, and was not freed since. */
static inline bool cache_knows(const struct cache *cache, u32 page)
{
	return page < cache->capacity &&
	       (pathmm_entry(&cache->view, page)->flags & PATHMM_KNOWN);
}

/* One reference, with @flags 0 or REF_WRITE. True on a hit. */
bool cache_reference(struct cache *cache, u32 page, u32 flags);

/* References and frees, faster. Not for a clairvoyant policy. */
void cache_run(struct cache *cache, const struct page_ref *refs, size_t count);

void cache_free(struct cache *cache, u32 page);

/* Evicts down to @frames, which is at least 1. */
void cache_resize(struct cache *cache, u32 frames);
void cache_set_phase(struct cache *cache, const char *phase);

/*
 * The page is out of memory, whatever the model held. For a real fault, call
 * this and then cache_reference(). Does not call ->evicted.
 */
void cache_drop(struct cache *cache, u32 page);

/* Brings in a missing page without a fault, evicting if need be. */
void cache_load(struct cache *cache, u32 page);

/* The parts of a reference, for hosts that hide some from the policy. */
void cache_report_hit(struct cache *cache, u32 page);
void cache_report_fault(struct cache *cache, u32 page);

static inline void cache_mark_dirty(struct cache *cache, u32 page)
{
	pathmm_entry(&cache->view, page)->flags |= PATHMM_DIRTY;
}

/* For by_region.c and registry.c. */
bool policy_find(const char *name, struct pathmm_policy *policy,
		 struct problem *problem);
struct cache *cache_start(const struct pathmm_policy *policy, struct spec *spec,
			  const struct page_table *table, u32 frames);
void cache_set_frames(struct cache *cache, u32 frames);
u32 cache_choose(struct cache *cache);

#endif
