/* SPDX-License-Identifier: GPL-2.0 */
/* What stands between the hits and a policy. Faults are always seen. */
#ifndef PATHMM_SIM_OBSERVER_H
#define PATHMM_SIM_OBSERVER_H

#include "policy/cache.h"

/**
 * struct observer - one kind's state begins with this; functions may be NULL
 * @report: set by the user; is told of a use of a page
 * @context: for @report
 * @interrupts: traps, log overflows or scans that the observing took
 * @use: a reference, after it has been served
 * @fault: a fault begins, so the kernel has control
 * @remove: a page has left memory
 * @destroy: releases what the kind allocated
 */
struct observer {
	void (*report)(void *context, u32 page);
	void *context;
	u64 interrupts;
	void (*use)(struct observer *observer, u32 page, bool faulted);
	void (*fault)(struct observer *observer);
	void (*remove)(struct observer *observer, u32 page);
	void (*destroy)(struct observer *observer);
};

struct observer_kind {
	const char *name;
	const char *summary;
	struct observer *(*create)(struct spec *spec,
				   const struct page_table *table);
};

/* The last element has no name. */
extern const struct observer_kind observer_kinds[];

/* @kind is NAME[:OPTION=NUMBER...]. NULL on failure. */
struct observer *observer_create(const char *kind,
				 const struct page_table *table,
				 struct problem *problem);
void observer_destroy(struct observer *observer);

/* Real pages or references, as sampled ones. Only 0 becomes 0. */
static inline u64 observer_scaled(const struct page_table *table, u64 pages)
{
	return pages ? pmm_max(pages >> table->shift, 1) : 0;
}

struct observer *tlb_observer(struct spec *spec,
			      const struct page_table *table);
struct observer *path_observer(struct spec *spec,
			       const struct page_table *table);
struct observer *protect_observer(struct spec *spec,
				  const struct page_table *table);
struct observer *scan_observer(struct spec *spec,
			       const struct page_table *table);
struct observer *counter_observer(struct spec *spec,
				  const struct page_table *table);
struct observer *timestamp_observer(struct spec *spec,
				    const struct page_table *table);

#endif
