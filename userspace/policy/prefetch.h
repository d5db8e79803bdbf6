/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Prefetchers, for the simulator and the pager. They know pages by place and
 * nothing of residency: the host skips what it holds, and bounds the pool.
 */
#ifndef PATHMM_POLICY_PREFETCH_H
#define PATHMM_POLICY_PREFETCH_H

#include "spec.h"

/* @object is any number for an address space or file. */
struct page_place {
	u64 index;
	u32 object;
};

/**
 * struct prefetcher - one kind's state begins with this
 * @reach: the window or depth, which follows the precision
 * @max_reach: its bound
 * @touches: wanted pages that are resident should count as used
 */
struct prefetcher {
	u32 reach;
	u32 max_reach;
	bool touches;
	/* private: */
	u32 useful, wasted;
	void (*use)(struct prefetcher *prefetcher, struct page_place page);
	size_t (*fault)(struct prefetcher *prefetcher, struct page_place page,
			struct page_place *wanted, size_t room);
	void (*destroy)(struct prefetcher *prefetcher);
};

/*
 * @kind is "spatial[:window=64][:max=256]" or
 * "proximity[:depth=3][:set=10][:scan=64][:pages=N]", where N bounds the pages
 * remembered, at about 160 bytes each. For a graph per thread, make several.
 */
struct prefetcher *prefetcher_create(const char *kind, struct problem *problem);
void prefetcher_destroy(struct prefetcher *prefetcher);

/* A use without a fault, such as the first of a prefetched page. */
static inline void prefetcher_use(struct prefetcher *prefetcher,
				  struct page_place page)
{
	if (prefetcher->use)
		prefetcher->use(prefetcher, page);
}

/* A fault. Fills @wanted, most urgent first, and returns how many. */
static inline size_t prefetcher_fault(struct prefetcher *prefetcher,
				      struct page_place page,
				      struct page_place *wanted, size_t room)
{
	return prefetcher->fault(prefetcher, page, wanted, room);
}

/* A prefetched page was used, or left the pool unused. */
void prefetcher_outcome(struct prefetcher *prefetcher, bool useful);

/* For prefetch.c. */
struct prefetcher *spatial_create(struct spec *spec);
struct prefetcher *proximity_create(struct spec *spec);

#endif
