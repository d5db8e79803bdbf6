// SPDX-License-Identifier: GPL-2.0
/*
 * A policy for each region. The least recently used page names the part that
 * must give up a frame. If the part's policy prefers another page, the spared
 * one takes the victim's place in the LRU list, so that a part neither gains
 * nor loses frames by overruling LRU.
 */
#include "cache.h"

#define MAX_PARTS (MAX_REGION_POLICIES + 1)

/* Part 0 has the regions without a policy. A page's mark is its part. */
struct parts {
	struct cache *caches[MAX_PARTS];
	char *regions[MAX_PARTS];
	u32 count;
};

static u32 part_wanted(const struct pathmm_cache *view, u32 page)
{
	const char *name = pathmm_region_of(view, page)->name;
	const struct parts *parts = view->data;

	/* A later choice overrides an earlier one. */
	for (u32 i = parts->count - 1; i; i--)
		if (!strcmp(parts->regions[i], name))
			return i;
	return 0;
}

static struct cache *part_of(const struct pathmm_cache *view, u32 page)
{
	const struct parts *parts = view->data;

	return parts->caches[pathmm_entry(view, page)->mark];
}

static struct cache *move_to_part(struct pathmm_cache *view, u32 page)
{
	u32 wanted = part_wanted(view, page);

	if (pathmm_entry(view, page)->mark != wanted) {
		cache_free(part_of(view, page), page);
		pathmm_entry(view, page)->mark = wanted;
	}
	return part_of(view, page);
}

static void parts_fault(struct pathmm_cache *view, u32 page)
{
	cache_report_fault(move_to_part(view, page), page);
}

static void parts_load(struct pathmm_cache *view, u32 page)
{
	struct cache *part = move_to_part(view, page);

	if (part->view.resident >= part->view.frames)
		cache_set_frames(part, part->view.resident + 1);
	cache_load(part, page);
}

static void parts_hit(struct pathmm_cache *view, u32 page)
{
	struct cache *part = move_to_part(view, page);

	if (cache_holds(part, page))
		cache_report_hit(part, page);
	else
		parts_load(view, page);
}

static u32 parts_victim(struct pathmm_cache *view)
{
	u32 oldest = view->lru.oldest;
	struct cache *part = part_of(view, oldest);
	u32 victim;

	cache_set_frames(part, part->view.resident);
	victim = cache_choose(part);
	if (victim != oldest) {
		pathmm_list_remove(view, &view->lru, oldest);
		pathmm_list_insert(view, &view->lru, victim, oldest);
	}
	return victim;
}

static void parts_evict(struct pathmm_cache *view, u32 page)
{
	cache_drop(part_of(view, page), page);
}

static void parts_free(struct pathmm_cache *view, u32 page)
{
	cache_free(part_of(view, page), page);
}

static void parts_phase(struct pathmm_cache *view)
{
	const struct parts *parts = view->data;

	for (u32 i = 0; i < parts->count; i++)
		cache_set_phase(parts->caches[i], view->phase);
}

static void parts_exit(struct pathmm_cache *view)
{
	const struct parts *parts = view->data;

	for (u32 i = 0; i < parts->count; i++) {
		cache_destroy(parts->caches[i]);
		free(parts->regions[i]);
	}
}

static const struct pathmm_policy by_region = {
	.name = "by-region",
	.data_size = sizeof(struct parts),
	.exit = parts_exit,
	.on_hit = parts_hit,
	.on_fault = parts_fault,
	.on_load = parts_load,
	.choose_victim = parts_victim,
	.on_evict = parts_evict,
	.on_free = parts_free,
	.on_phase = parts_phase,
};

static bool add_part(struct cache *whole, struct region_policy own,
		     struct problem *problem)
{
	struct parts *parts = whole->view.data;
	struct cache *part;

	if (parts->count == MAX_PARTS)
		return problem_set(problem,
				   "at most %d regions can have a policy",
				   MAX_REGION_POLICIES);
	part = cache_create(own.policy, whole->table, whole->view.frames,
			    problem);
	if (!part)
		return false;
	parts->regions[parts->count] = must_strdup(own.region);
	parts->caches[parts->count++] = part;
	return !(part->policy.flags & PATHMM_CLAIRVOYANT) ||
	       problem_set(problem,
			   "%s cannot share memory with other policies",
			   own.policy);
}

struct cache *cache_create_by_region(const char *policy,
				     const struct region_policy *own,
				     size_t count,
				     const struct page_table *table, u32 frames,
				     struct problem *problem)
{
	struct cache *cache = cache_create(policy, table, frames, problem);
	struct spec no_options = { .problem = problem };
	bool ok;

	/* OPT needs no help. */
	if (!cache || !count || (cache->policy.flags & PATHMM_CLAIRVOYANT))
		return cache;
	cache_destroy(cache);
	cache = cache_start(&by_region, &no_options, table, frames);
	ok = add_part(cache, (struct region_policy){ "", policy }, problem);
	for (size_t i = 0; ok && i < count; i++)
		ok = add_part(cache, own[i], problem);
	if (ok)
		return cache;
	cache_destroy(cache);
	return NULL;
}
