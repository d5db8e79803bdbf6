/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of the policies and the simulator share. */
#ifndef PATHMM_UNIT_SIM_H
#define PATHMM_UNIT_SIM_H

#include "core.h"
#include "sim/future.h"

#define PAGES 48
#define LENGTH 1500

struct trace {
	struct page_table table;
	struct page_ref refs[LENGTH];
	size_t length;
};

static inline void table_of(struct page_table *table, u32 pages)
{
	page_table_init(table, 0);
	for (u32 page = 0; page < pages; page++)
		page_table_add(table, 0, page);
}

/* Stretches of loops, of uniform access and of skewed access. */
static inline void mixed_trace(struct trace *trace, u64 seed, bool frees)
{
	u32 kind = 0, span = 1;

	table_of(&trace->table, PAGES);
	trace->length = LENGTH;
	for (u32 i = 0; i < LENGTH; i++) {
		struct page_ref *ref = &trace->refs[i];

		if (i % 150 == 0) {
			kind = random_below(&seed, 3);
			span = 4 + random_below(&seed, PAGES - 3);
		}
		ref->page = kind ? random_below(&seed, span) : i % span;
		if (kind == 2)
			ref->page = random_below(&seed, ref->page + 1);
		ref->flags = random_below(&seed, 3) ? 0 : REF_WRITE;
		if (frees && !random_below(&seed, 12))
			ref->flags = REF_FREE;
	}
}

static inline struct cache *
cache_for(const char *policy, const struct page_table *table, u32 frames)
{
	struct problem problem;
	struct cache *cache = cache_create(policy, table, frames, &problem);

	if (!cache)
		fail_msg("%s", problem.text);
	return cache;
}

/* Returns the misses. @hits may be NULL. */
static inline u64 simulate(const char *policy, const struct trace *trace,
			   u32 frames, bool *hits)
{
	struct cache *cache = cache_for(policy, &trace->table, frames);
	struct future future = { 0 };
	u64 misses;

	if (cache->policy.flags & PATHMM_CLAIRVOYANT)
		future_add(&future, trace->refs, trace->length);
	for (size_t i = 0; i < trace->length; i++) {
		struct page_ref ref = trace->refs[i];
		bool hit = false;

		cache->view.next_use = future_next_use(&future, i);
		if (ref.flags & REF_FREE)
			cache_free(cache, ref.page);
		else
			hit = cache_reference(cache, ref.page, ref.flags);
		if (hits)
			hits[i] = hit;
	}
	misses = cache->view.faults;
	future_destroy(&future);
	cache_destroy(cache);
	return misses;
}

#endif
