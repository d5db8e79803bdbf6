// SPDX-License-Identifier: GPL-2.0
#include "cache.h"

/* How many references ahead cache_run() asks for memory. */
#define ENTRY_LEAD 24
#define LINK_LEAD 8

#define TRIAL_FRAMES 64

static const struct cache *cache_of(const struct pathmm_cache *view)
{
	return (const struct cache *)view;
}

static const struct pathmm_page *host_page(const struct pathmm_cache *view,
					   u32 page)
{
	return &cache_of(view)->table->pages[page];
}

static const struct pathmm_region *host_region(const struct pathmm_cache *view,
					       u32 region)
{
	return &cache_of(view)->table->regions[region];
}

static u32 host_neighbour(const struct pathmm_cache *view, u32 page,
			  int64_t distance)
{
	const struct page_table *table = cache_of(view)->table;
	u64 run = 1ULL << table->shift;
	const struct pathmm_page *from;
	u32 found;

	if (page >= table->count)
		return PATHMM_NO_PAGE;
	from = &table->pages[page];
	found = page_table_find(table, from->object,
				(from->index & -run) + distance +
					(distance > 0 ? run - 1 : 0));
	if (!cache_knows(cache_of(view), found) ||
	    table->pages[found].region != from->region)
		return PATHMM_NO_PAGE;
	return found;
}

static int64_t host_option(struct pathmm_cache *view, const char *name,
			   int64_t fallback, int64_t min, int64_t max)
{
	struct spec *spec = cache_of(view)->spec;

	return spec ? spec_option(spec, name, fallback, min, max) : fallback;
}

static const struct pathmm_host host = {
	.page = host_page,
	.region = host_region,
	.neighbour = host_neighbour,
	.option = host_option,
};

struct cache *cache_start(const struct pathmm_policy *policy, struct spec *spec,
			  const struct page_table *table, u32 frames)
{
	struct cache *cache = must_alloc(1, sizeof(*cache));

	cache->policy = *policy;
	cache->table = table;
	cache->view = (struct pathmm_cache){
		.host = &host,
		.data = must_alloc(1, policy->data_size),
		.stride = sizeof(struct pathmm_entry) +
			  (policy->page_data_size + 7UL) / 8 * 8,
		.frames = frames ?: 1,
		.shift = table->shift,
		.faulted = PATHMM_NO_PAGE,
		.phase = "",
	};
	pathmm_list_init(&cache->view.lru, PATHMM_ENTRY_LINK);
	cache->spec = spec;
	if (policy->init && !policy->init(&cache->view)) {
		problem_set(spec->problem, "policy %s failed to start",
			    spec->name);
		cache->policy.exit = NULL;
	} else if (spec_finish(spec)) {
		cache->spec = NULL;
		return cache;
	}
	cache_destroy(cache);
	return NULL;
}

struct cache *cache_create(const char *policy, const struct page_table *table,
			   u32 frames, struct problem *problem)
{
	struct pathmm_policy found;
	struct spec spec;

	if (!spec_parse(&spec, policy, problem) ||
	    !policy_find(spec.name, &found, problem))
		return NULL;
	return cache_start(&found, &spec, table, frames);
}

bool policy_check(const char *policy, bool *clairvoyant,
		  struct problem *problem)
{
	struct page_table table;
	struct cache *cache;

	page_table_init(&table, 0);
	cache = cache_create(policy, &table, TRIAL_FRAMES, problem);
	*clairvoyant = cache && (cache->policy.flags & PATHMM_CLAIRVOYANT);
	cache_destroy(cache);
	page_table_destroy(&table);
	return cache;
}

void cache_destroy(struct cache *cache)
{
	if (!cache)
		return;
	if (cache->policy.exit)
		cache->policy.exit(&cache->view);
	free(cache->view.entries);
	free(cache->view.data);
	free(cache->phase);
	free(cache);
}

static inline void cover_table(struct cache *cache)
{
	if (cache->table->count > cache->capacity)
		cache->view.entries =
			must_grow(cache->view.entries, &cache->capacity,
				  cache->table->count, cache->view.stride);
}

static inline bool keeps_lru(const struct cache *cache)
{
	return !(cache->policy.flags & PATHMM_OWN_ORDER);
}

static inline void report_hit(struct cache *cache, u32 page)
{
	struct pathmm_cache *view = &cache->view;

	if (keeps_lru(cache))
		pathmm_list_move(view, &view->lru, &view->lru, page);
	if (cache->policy.on_hit)
		cache->policy.on_hit(view, page);
}

static inline void report_fault(struct cache *cache, u32 page)
{
	cache->view.faults++;
	cache->view.faulted = page;
	cache->cold += !cache_knows(cache, page);
	if (cache->policy.on_fault)
		cache->policy.on_fault(&cache->view, page);
}

static inline u32 choose(struct cache *cache)
{
	u32 victim = PATHMM_NO_PAGE;

	if (cache->policy.choose_victim)
		victim = cache->policy.choose_victim(&cache->view);
	if (cache_holds(cache, victim))
		return victim;
	if (keeps_lru(cache))
		return cache->view.lru.oldest;
	/* The policy broke its word; any page will do. */
	for (victim = 0; !cache_holds(cache, victim);)
		victim++;
	return victim;
}

static inline void unload(struct cache *cache, u32 page)
{
	struct pathmm_cache *view = &cache->view;

	pathmm_entry(view, page)->flags &= ~(PATHMM_RESIDENT | PATHMM_DIRTY);
	view->resident--;
	if (keeps_lru(cache))
		pathmm_list_remove(view, &view->lru, page);
	if (cache->policy.on_evict)
		cache->policy.on_evict(view, page);
}

static inline u32 evict(struct cache *cache)
{
	u32 victim = choose(cache);

	cache->writebacks +=
		!!(pathmm_entry(&cache->view, victim)->flags & PATHMM_DIRTY);
	unload(cache, victim);
	if (cache->evicted)
		cache->evicted(cache->context, victim);
	return victim;
}

static inline void load(struct cache *cache, u32 page)
{
	struct pathmm_cache *view = &cache->view;

	while (view->resident >= view->frames)
		evict(cache);
	pathmm_entry(view, page)->flags |= PATHMM_RESIDENT | PATHMM_KNOWN;
	view->resident++;
	if (keeps_lru(cache))
		pathmm_list_add(view, &view->lru, page);
	if (cache->policy.on_load)
		cache->policy.on_load(view, page);
}

static inline bool reference(struct cache *cache, u32 page, u32 flags)
{
	bool hit = pathmm_entry(&cache->view, page)->flags & PATHMM_RESIDENT;

	if (hit) {
		report_hit(cache, page);
	} else {
		report_fault(cache, page);
		load(cache, page);
	}
	if (flags & REF_WRITE)
		cache_mark_dirty(cache, page);
	return hit;
}

bool cache_reference(struct cache *cache, u32 page, u32 flags)
{
	cover_table(cache);
	return reference(cache, page, flags);
}

static inline void prefetch_entry(const struct cache *cache, u32 page)
{
	if (page < cache->capacity)
		__builtin_prefetch(pathmm_entry(&cache->view, page), 1);
}

void cache_run(struct cache *cache, const struct page_ref *refs, size_t count)
{
	cover_table(cache);
	for (size_t i = 0; i < count; i++) {
		if (i + ENTRY_LEAD < count) {
			const struct pathmm_entry *soon =
				pathmm_entry(&cache->view,
					     refs[i + LINK_LEAD].page);

			prefetch_entry(cache, refs[i + ENTRY_LEAD].page);
			prefetch_entry(cache, soon->link.older);
			prefetch_entry(cache, soon->link.newer);
		}
		if (refs[i].flags & REF_FREE)
			cache_free(cache, refs[i].page);
		else
			reference(cache, refs[i].page, refs[i].flags);
	}
}

void cache_report_hit(struct cache *cache, u32 page)
{
	if (cache_holds(cache, page))
		report_hit(cache, page);
}

void cache_report_fault(struct cache *cache, u32 page)
{
	cover_table(cache);
	report_fault(cache, page);
}

void cache_load(struct cache *cache, u32 page)
{
	cover_table(cache);
	if (!cache_holds(cache, page))
		load(cache, page);
}

u32 cache_choose(struct cache *cache)
{
	return cache->view.resident ? choose(cache) : PATHMM_NO_PAGE;
}

void cache_drop(struct cache *cache, u32 page)
{
	if (cache_holds(cache, page))
		unload(cache, page);
}

void cache_free(struct cache *cache, u32 page)
{
	if (!cache_knows(cache, page))
		return;
	cache_drop(cache, page);
	if (cache->policy.on_free)
		cache->policy.on_free(&cache->view, page);
	memset(pathmm_entry(&cache->view, page), 0, cache->view.stride);
	if (cache->view.faulted == page)
		cache->view.faulted = PATHMM_NO_PAGE;
}

void cache_set_frames(struct cache *cache, u32 frames)
{
	u32 old_frames = cache->view.frames;

	cache->view.frames = frames ?: 1;
	if (cache->view.frames != old_frames && cache->policy.on_allocation)
		cache->policy.on_allocation(&cache->view, old_frames);
}

void cache_resize(struct cache *cache, u32 frames)
{
	cache_set_frames(cache, frames);
	while (cache->view.resident > cache->view.frames)
		evict(cache);
}

void cache_set_phase(struct cache *cache, const char *phase)
{
	char *copy = must_strdup(phase);

	free(cache->phase);
	cache->phase = copy;
	cache->view.phase = copy;
	if (cache->policy.on_phase)
		cache->policy.on_phase(&cache->view);
}
