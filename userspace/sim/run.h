/* SPDX-License-Identifier: GPL-2.0 */
/* One simulation: a policy in so many frames, its observer and prefetcher. */
#ifndef PATHMM_SIM_RUN_H
#define PATHMM_SIM_RUN_H

#include "future.h"
#include "lifetimes.h"
#include "observer.h"
#include "policy/prefetch.h"
#include "trace/replay.h"

/**
 * struct run_setup - what to simulate; all but the first two may be zero
 * @policy: as for cache_create()
 * @frames: real ones
 * @observer: as for observer_create(). OPT ignores it.
 * @prefetcher: as for prefetcher_create(), or "none"
 * @region_policies: the regions that do not follow @policy
 * @nr_region_policies: their number
 * @future: for OPT, filled from the same replay before the first step
 * @lifetimes: whether to measure them
 */
struct run_setup {
	const char *policy;
	u64 frames;
	const char *observer;
	const char *prefetcher;
	const struct region_policy *region_policies;
	size_t nr_region_policies;
	const struct future *future;
	bool lifetimes;
};

/**
 * struct run_counts - scaled to the whole workload
 * @misses: faults that blocked
 * @cold: those of them on a page's first use
 * @writebacks: evictions of dirty pages
 * @observed: hits that the policy was told of
 * @interrupts: see struct observer; not scaled
 * @prefetched: pages read ahead
 * @useful: those of them used before they left the pool
 */
struct run_counts {
	u64 misses;
	u64 cold;
	u64 writebacks;
	u64 observed;
	u64 interrupts;
	u64 prefetched;
	u64 useful;
};

/* Callers may read @setup, @cache and @lifetimes, which may be NULL. */
struct run {
	struct run_setup setup;
	struct cache *cache;
	struct lifetimes *lifetimes;
	/* private: */
	struct observer *observer;
	struct prefetcher *prefetcher;
	/* Prefetched pages that have not been used; they take frames too. */
	struct cache *pool;
	struct page_place *wanted;
	u32 frames;
	/* Nothing needs to see single references. */
	bool plain;
	u64 position, references;
	struct run_counts counts;
};

/* The strings of @setup must outlive the run. NULL on failure. */
struct run *run_create(const struct run_setup *setup,
		       const struct replay *replay, struct problem *problem);
void run_destroy(struct run *run);
void run_step(struct run *run, const struct replay_step *step);
struct run_counts run_result(const struct run *run);

static inline bool run_needs_future(const struct run *run)
{
	return run->cache->policy.flags & PATHMM_CLAIRVOYANT;
}

#endif
