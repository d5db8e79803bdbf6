// SPDX-License-Identifier: GPL-2.0
#include "run.h"

#include <strings.h>

/* PATH's bound on the pool. */
#define POOL_PERCENT 10
#define MAX_PREFETCH 65536

static struct page_place place_of(const struct run *run, u32 page)
{
	const struct page_table *table = run->cache->table;

	return (struct page_place){ table->pages[page].index >> table->shift,
				    table->pages[page].object };
}

static void on_report(void *context, u32 page)
{
	struct run *run = context;

	run->counts.observed++;
	cache_report_hit(run->cache, page);
	if (run->prefetcher)
		prefetcher_use(run->prefetcher, place_of(run, page));
}

static void hide_from_observer(struct run *run, u32 page)
{
	if (run->observer->remove)
		run->observer->remove(run->observer, page);
}

static void on_eviction(void *context, u32 page)
{
	struct run *run = context;

	hide_from_observer(run, page);
	if (run->lifetimes)
		lifetimes_evict(run->lifetimes, page);
}

static void on_pool_eviction(void *context, u32 page)
{
	struct run *run = context;

	prefetcher_outcome(run->prefetcher, false);
}

/* Only a page that has been in memory can be read back from swap. */
static void prefetch_after(struct run *run, u32 faulted)
{
	const struct page_table *table = run->cache->table;
	size_t count =
		prefetcher_fault(run->prefetcher, place_of(run, faulted),
				 run->wanted,
				 pmm_min(run->frames * (u64)POOL_PERCENT / 100,
					 MAX_PREFETCH));

	for (size_t i = 0; i < count; i++) {
		u32 page =
			page_table_find(table, run->wanted[i].object,
					run->wanted[i].index << table->shift);

		if (!cache_knows(run->cache, page) || page == faulted ||
		    cache_holds(run->pool, page))
			continue;
		if (!cache_holds(run->cache, page)) {
			cache_load(run->pool, page);
			run->counts.prefetched++;
		} else if (run->prefetcher->touches && !run_needs_future(run)) {
			cache_report_hit(run->cache, page);
		}
	}
}

static void serve_from_pool_or_prefetch(struct run *run, u32 page)
{
	if (cache_holds(run->pool, page)) {
		cache_drop(run->pool, page);
		run->counts.useful++;
		prefetcher_outcome(run->prefetcher, true);
		prefetcher_use(run->prefetcher, place_of(run, page));
	} else {
		prefetch_after(run, page);
	}
	cache_resize(run->cache, run->frames - run->pool->view.resident);
}

static void reference(struct run *run, struct page_ref ref)
{
	struct observer *observer = run->observer;
	bool faults = !cache_holds(run->cache, ref.page);

	run->references++;
	if (run->lifetimes)
		lifetimes_use(run->lifetimes, ref.page, faults);
	if (faults) {
		if (observer->fault)
			observer->fault(observer);
		cache_report_fault(run->cache, ref.page);
		if (run->prefetcher)
			serve_from_pool_or_prefetch(run, ref.page);
		cache_load(run->cache, ref.page);
	}
	if (ref.flags & REF_WRITE)
		cache_mark_dirty(run->cache, ref.page);
	if (observer->use)
		observer->use(observer, ref.page, faults);
}

static void free_page(struct run *run, u32 page)
{
	/* Freeing enters the kernel, which reads its logs first. */
	if (run->observer->fault)
		run->observer->fault(run->observer);
	hide_from_observer(run, page);
	cache_free(run->cache, page);
	if (run->pool)
		cache_free(run->pool, page);
	if (run->lifetimes)
		lifetimes_free(run->lifetimes, page);
}

void run_step(struct run *run, const struct replay_step *step)
{
	if (step->event.type == TRACE_PHASE)
		cache_set_phase(run->cache, step->event.phase.name);
	if (run->plain) {
		cache_run(run->cache, step->refs, step->count);
		run->references += step->count;
		for (size_t i = 0; step->records && i < step->count; i++)
			run->references -= !!(step->refs[i].flags & REF_FREE);
		return;
	}
	for (size_t i = 0; i < step->count; i++) {
		if (run_needs_future(run))
			run->cache->view.next_use =
				future_next_use(run->setup.future,
						run->position++);
		if (step->refs[i].flags & REF_FREE)
			free_page(run, step->refs[i].page);
		else
			reference(run, step->refs[i]);
	}
}

static bool create_prefetcher(struct run *run, struct problem *problem)
{
	u32 pool_frames = run->frames * (u64)POOL_PERCENT / 100;

	if (!strcasecmp(run->setup.prefetcher, "none"))
		return true;
	run->prefetcher = prefetcher_create(run->setup.prefetcher, problem);
	if (!run->prefetcher)
		return false;
	run->wanted = must_alloc(pmm_min(pool_frames, MAX_PREFETCH),
				 sizeof(*run->wanted));
	run->pool =
		cache_create("fifo", run->cache->table, pool_frames, problem);
	run->pool->evicted = on_pool_eviction;
	run->pool->context = run;
	return true;
}

static bool assemble(struct run *run, const struct page_table *table,
		     struct problem *problem)
{
	struct run_setup *setup = &run->setup;

	run->cache = cache_create_by_region(setup->policy,
					    setup->region_policies,
					    setup->nr_region_policies, table,
					    run->frames, problem);
	if (!run->cache)
		return false;
	if (!setup->observer || run_needs_future(run))
		setup->observer = "exact";
	setup->prefetcher = setup->prefetcher ?: "none";
	run->observer = observer_create(setup->observer, table, problem);
	if (!run->observer || !create_prefetcher(run, problem))
		return false;
	run->observer->report = on_report;
	run->observer->context = run;
	if (setup->lifetimes)
		run->lifetimes = must_alloc(1, sizeof(*run->lifetimes));
	run->plain = !strcasecmp(setup->observer, "exact") &&
		     !run->prefetcher && !run->lifetimes &&
		     !run_needs_future(run);
	run->cache->evicted = run->plain ? NULL : on_eviction;
	run->cache->context = run;
	return true;
}

struct run *run_create(const struct run_setup *setup,
		       const struct replay *replay, struct problem *problem)
{
	struct run *run = must_alloc(1, sizeof(*run));

	run->setup = *setup;
	run->frames = replay_frames(replay, setup->frames);
	if (assemble(run, &replay->space.table, problem))
		return run;
	run_destroy(run);
	return NULL;
}

void run_destroy(struct run *run)
{
	if (!run)
		return;
	if (run->lifetimes)
		lifetimes_destroy(run->lifetimes);
	free(run->lifetimes);
	observer_destroy(run->observer);
	prefetcher_destroy(run->prefetcher);
	cache_destroy(run->pool);
	cache_destroy(run->cache);
	free(run->wanted);
	free(run);
}

struct run_counts run_result(const struct run *run)
{
	const struct cache *cache = run->cache;
	u64 observed = run->plain ? run->references - cache->view.faults :
				    run->counts.observed;
	u32 shift = cache->view.shift;

	return (struct run_counts){
		.misses = (cache->view.faults - run->counts.useful) << shift,
		.cold = cache->cold << shift,
		.writebacks = cache->writebacks << shift,
		.observed = observed << shift,
		.interrupts = run->observer->interrupts,
		.prefetched = run->counts.prefetched << shift,
		.useful = run->counts.useful << shift,
	};
}
