/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Runs a prefetcher on real faults from swap. Pages are read into the swap
 * cache, so the first use of one is still a fault, but does not block.
 */
#ifndef PATHMM_PAGER_FETCHER_H
#define PATHMM_PAGER_FETCHER_H

#include "base/support.h"
#include "faults_abi.h"

/* @pool: the most pages that have been fetched and not used at any time. */
struct fetcher_totals {
	u64 fetched;
	u64 used;
	u64 pool;
};

struct fetcher;

/* Pages to fetch go to @read_in. NULL on failure. */
struct fetcher *fetcher_create(const char *kind,
			       void (*read_in)(void *context, u32 pid,
					       u64 address),
			       void *context, struct problem *problem);
void fetcher_destroy(struct fetcher *fetcher);

/* The pool is a tenth of @pages. */
void fetcher_set_limit(struct fetcher *fetcher, u64 pages);

/* Give it the faults that have come, and then let it fetch. */
void fetcher_note(struct fetcher *fetcher, const struct fault_event *fault);
void fetcher_fetch(struct fetcher *fetcher);

const struct fetcher_totals *fetcher_totals(const struct fetcher *fetcher);

#endif
