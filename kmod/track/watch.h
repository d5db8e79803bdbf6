/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A closer watch on a part of the sampled pages: their lifetimes, from which
 * the dead list follows, and the curves of their regions. Its size is fixed.
 * All under pmm_lock.
 *
 * Predictions are made for the memory that the cgroup may have now. A fault is
 * a reference that LRU would miss there, and time is a count of those.
 */
#ifndef PATHMM_WATCH_H
#define PATHMM_WATCH_H

#include "../core/options.h"
#include "../core/predict.h"
#include "../core/region.h"
#include "../source/samples.h"

#define PMM_WATCHED_PAGES PMM_REGION_PAGES
/* The first takes whatever is too small or comes too late for its own. */
#define PMM_WATCHED_REGIONS 16

/**
 * struct pmm_extent - consecutive pages, and where to find them
 * @address: of the first in process @pid, or 0 if they are not known mapped
 * @index: of the first in its file
 * @pages: their number
 * @inode: of that file
 * @device: of that file; 0 for anonymous memory
 * @pid: a process that uses them
 */
struct pmm_extent {
	u64 address;
	u64 index;
	u64 pages;
	u64 inode;
	u32 device;
	pid_t pid;
};

/**
 * struct pmm_watched - one page
 * @run: the neighbours that it stands for, itself included
 * @life: what the predictor keeps
 * @death: the time after which it is dead, if @predicted
 * @page: its number in the table of all samples, or PMM_NO_ID
 * @next: the next in its hash chain or in the free list, plus one
 * @predicted: a prediction has been made and not yet judged
 */
struct pmm_watched {
	struct pmm_extent run;
	struct pmm_lifetime life;
	u32 death;
	u32 page;
	u16 next;
	bool predicted;
};

/* A file, or an anonymous mapping. */
struct pmm_watched_region {
	struct pmm_extent place;
	struct pmm_region curves;
};

/**
 * struct pmm_watch - the pages and their regions
 * @samples: all of the sampled pages; constant
 * @stack: of those that it chooses from; constant
 * @frames: the memory that the cgroup may have
 * @predictor: its outcomes are counted since attach
 * @faded_ns: when the regions' counts last faded
 * @now: faults so far, scaled
 * @shift: one page in 2^@shift is watched
 * @free: head of the free list, plus one
 * @buckets: heads of the hash chains, plus one
 * @pages: see there
 * @regions: those without pages are free
 * @region_pages: numbered as @pages are
 */
struct pmm_watch {
	struct pmm_samples *samples;
	const struct pmm_stack *stack;
	u64 frames;
	struct pmm_predictor predictor;
	u64 faded_ns;
	u32 now;
	u32 shift;
	u16 free;
	u16 buckets[PMM_WATCHED_PAGES];
	struct pmm_watched pages[PMM_WATCHED_PAGES];
	struct pmm_watched_region regions[PMM_WATCHED_REGIONS];
	struct pmm_region_pages region_pages;
};

/* Returns NULL for want of memory. kvfree() ends it. */
struct pmm_watch *pmm_watch_create(struct pmm_samples *samples,
				   const struct pmm_stack *stack, u32 shift);

/* Follows each reference that has been logged, at @distance in the stack. */
void pmm_watch_touch(struct pmm_watch *watch,
		     const struct pmm_reference *reference, u64 distance,
		     bool in_order);
void pmm_watch_remove(struct pmm_watch *watch, u32 id);

/* After each round: fades the counts, follows the size of the stack. */
void pmm_watch_review(struct pmm_watch *watch,
		      const struct pmm_options *options, u64 frames,
		      u64 now_ns);

static inline bool pmm_watch_is_dead(const struct pmm_watch *watch,
				     const struct pmm_watched *watched)
{
	return watched->predicted && (s32)(watch->now - watched->death) > 0;
}

#endif
