/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The slow tier: an LRU stack that knows of each sampled page only the round
 * in which it was last touched. The pages of one round are a cohort.
 *
 * A page that returns was deeper than all of the later cohorts, and no deeper
 * than those, its own, and whatever else returned from below. That bounds its
 * distance without any guess at order, and closely where reuse is rare.
 */
#ifndef PATHMM_CORE_COHORT_H
#define PATHMM_CORE_COHORT_H

#include "curve.h"

#define PMM_MAX_COHORTS 1023

/* PMM_STREAM is cache that one read() or write() has used, and nothing since. */
enum pmm_class {
	PMM_ANON_PAGE,
	PMM_SHMEM_PAGE,
	PMM_CACHE_PAGE,
	PMM_STREAM_PAGE,
	PMM_CLASSES
};

/**
 * enum pmm_origin - whether a page's first touch is really a reuse
 * @PMM_NEW: no
 * @PMM_PERHAPS_OLD: yes, while some of what was held at attach is still unseen
 * @PMM_OLD: yes: it was held at attach
 * @PMM_EVICTED: yes, and from a depth that nothing bounds
 */
enum pmm_origin {
	PMM_NEW,
	PMM_PERHAPS_OLD,
	PMM_OLD,
	PMM_EVICTED
};

/**
 * struct pmm_mark - what the owner keeps for each page
 * @cohort: counts from 1, oldest first; 0 until its first round has closed
 * @touched: in the open round
 * @class: see enum pmm_class
 * @origin: see enum pmm_origin; PMM_NEW once it has been reused
 */
struct pmm_mark {
	u16 cohort : 10;
	u16 touched : 1;
	u16 class : 2;
	u16 origin : 2;
};

static inline bool pmm_mark_seen(struct pmm_mark mark)
{
	return mark.cohort || mark.touched;
}

/**
 * struct pmm_cohort - sizes are in samples
 * @ended_ns: the wall time since attach at which its round closed
 * @pages: by pool, without streams
 * @streamed: those
 * @holes: freed pages, which keep older ones deep until new ones replace them
 * @freed: more of them, made in the open round, perhaps after its new pages
 * @singles: old pages that were found in its round and not used since
 * @evicted: those of them that are PMM_EVICTED
 * @shift: a sample stands for 2^@shift pages
 */
struct pmm_cohort {
	u64 ended_ns;
	u32 pages[PMM_POOLS];
	u32 streamed;
	u32 holes[PMM_POOLS];
	u32 freed[PMM_POOLS];
	u32 singles[PMM_POOLS];
	u32 evicted;
	u32 shift;
};

/**
 * struct pmm_cohorts - the stack; sizes are in pages
 * @list: element 0 is the open round, and the rest are by &pmm_mark.cohort
 * @count: closed ones
 * @coarsest: the greatest shift so far; only pages of that level count as found
 * @unseen: held at attach and not yet found
 * @unstacked: anonymous and shmem pages that are held, less those in the stack
 * @found: in the open round, by class
 * @spent: freed in the open round, and touched in it or in the last
 * @edge: the deepest that the stack may ever have been
 * @doubt: how far the sampling may have understated all that is known
 */
struct pmm_cohorts {
	struct pmm_cohort list[PMM_MAX_COHORTS + 1];
	u32 count;
	u32 coarsest;
	u64 unseen[PMM_POOLS];
	u64 unstacked;
	u64 found[PMM_CLASSES];
	u64 spent[PMM_POOLS];
	u64 edge[PMM_POOLS];
	u64 doubt[PMM_POOLS];
};

/* On zeroed memory. @held is what each pool has in memory or in swap. */
void pmm_cohorts_init(struct pmm_cohorts *cohorts, u32 shift,
		      const u64 held[PMM_POOLS]);

/* So many more @pages of @class were held at attach. */
void pmm_cohorts_hold(struct pmm_cohorts *cohorts, u32 class, u64 pages);

static inline u32 pmm_cohorts_shift(const struct pmm_cohorts *cohorts)
{
	return cohorts->list[0].shift;
}

/* The pages that a sample in the stack stands for. */
static inline u64 pmm_cohorts_weight(const struct pmm_cohorts *cohorts,
				     struct pmm_mark mark)
{
	return 1ULL << cohorts->list[mark.touched ? 0 : mark.cohort].shift;
}

/*
 * When @shift grows, the owner must forget each page whose level is below it.
 * It may fall only between rounds; pages keep their weight until touched.
 */
void pmm_cohorts_set_shift(struct pmm_cohorts *cohorts, u32 shift);

void pmm_cohorts_touch(struct pmm_cohorts *cohorts, struct pmm_mark *mark,
		       u32 level);
void pmm_cohorts_free(struct pmm_cohorts *cohorts, struct pmm_mark mark);

/**
 * struct pmm_roll - work space for closing a round
 * @heads: samples by cohort, by whether they were touched, and by class
 * @singles: untouched samples by cohort, by origin less PMM_OLD, and by class
 * @numbers: each cohort's new number
 * @unseen: anonymous samples that were held at attach, and not touched since
 * @forget_before: the streams in cohorts of a lower old number are too deep to matter
 * @forget_all_before: the same for their other pages, which streams make no deeper
 * @touched: pages touched in the round, streams aside
 * @turnover: those of them that memory cannot have held
 *
 * To close a round: pmm_roll_begin(), pmm_roll_call() for each page,
 * pmm_cohorts_close(), then pmm_roll_renumber() for each page.
 */
struct pmm_roll {
	u32 heads[PMM_MAX_COHORTS + 1][2][PMM_CLASSES];
	u32 singles[PMM_MAX_COHORTS + 1][2][PMM_CLASSES];
	u16 numbers[PMM_MAX_COHORTS + 1];
	u32 unseen;
	u32 forget_before;
	u32 forget_all_before;
	u64 touched;
	u64 turnover;
};

void pmm_roll_begin(struct pmm_roll *roll, const struct pmm_cohorts *cohorts);

static inline void pmm_roll_call(struct pmm_roll *roll, struct pmm_mark mark)
{
	roll->heads[mark.cohort][mark.touched][mark.class]++;
	if (!pmm_mark_seen(mark))
		roll->unseen += mark.origin == PMM_OLD &&
				mark.class == PMM_ANON_PAGE;
	if (mark.origin >= PMM_OLD && mark.touched == !mark.cohort)
		roll->singles[mark.cohort][mark.origin - PMM_OLD][mark.class]++;
}

/* Whether no limit could keep the page. Ask before pmm_roll_renumber(). */
static inline bool pmm_roll_forgets(const struct pmm_roll *roll,
				    struct pmm_mark mark)
{
	u32 before = mark.class == PMM_STREAM_PAGE ? roll->forget_before :
						     roll->forget_all_before;

	return !mark.touched && mark.cohort < before;
}

static inline void pmm_roll_renumber(const struct pmm_roll *roll,
				     struct pmm_mark *mark)
{
	if (!mark->touched) {
		if (mark->cohort)
			mark->cohort = roll->numbers[mark->cohort];
		return;
	}
	if (mark->cohort) {
		mark->origin = PMM_NEW;
		if (mark->class == PMM_STREAM_PAGE)
			mark->class = PMM_CACHE_PAGE;
	}
	mark->cohort = roll->numbers[0];
	mark->touched = false;
}

/**
 * struct pmm_round - what the owner knows of a round beside the marks, in pages
 * @ended_ns: see struct pmm_cohort
 * @cpu_ns: the workload's CPU time in it
 * @held: what each pool now has in memory or in swap
 * @fleeting: memory that came and went within it, and may have met no scan
 * @frames: the memory that the workload may have
 * @deepest: no limit could be greater
 * @fragments: stretches of sampled runs; each may end within a run, with or without a sample
 * @crowded: some processes were not watched, so all that is held may have been used
 */
struct pmm_round {
	u64 ended_ns;
	u64 cpu_ns;
	u64 held[PMM_POOLS];
	u64 fleeting;
	u64 frames;
	u64 deepest;
	u64 fragments;
	bool crowded;
};

/* Adds the round's references to @curve, and makes a cohort of its pages. */
void pmm_cohorts_close(struct pmm_cohorts *cohorts, struct pmm_roll *roll,
		       const struct pmm_round *round, struct pmm_curve *curve);

/**
 * struct pmm_standing - the stack as a whole and since some time, in pages
 * @stacked: all that was seen, evicted or not
 * @active: the part touched since that time
 * @streamed: the part of that which is streams
 * @unseen: held at attach and not yet found
 * @depth: the deepest that any known page may be, streams aside
 * @singles: found since that time, and not used again
 * @evicted: those of them that are PMM_EVICTED
 */
struct pmm_standing {
	u64 stacked;
	u64 active;
	u64 streamed;
	u64 unseen;
	u64 depth[PMM_POOLS];
	u64 singles[PMM_POOLS];
	u64 evicted;
};

struct pmm_standing pmm_cohorts_standing(const struct pmm_cohorts *cohorts,
					 u64 since_ns);

#endif
