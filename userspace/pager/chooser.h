/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The decisions of --policy auto. Models say which policy is worth a try; only
 * the pages that the kernel really reads back say whether it stays.
 */
#ifndef PATHMM_PAGER_CHOOSER_H
#define PATHMM_PAGER_CHOOSER_H

#include "base/support.h"

#define MAX_CANDIDATES 4
/* In place of a candidate: replacement is left to the kernel. */
#define NO_CANDIDATE (-1)

/**
 * struct tally - misses in real pages, first touches excluded
 * @real: as measured
 * @lru: of the model of LRU, which has the whole limit to itself
 * @candidates: of each candidate's model
 * @seen: those of @lru, and any others that the module saw come from swap
 * @in_order: those of @seen that came soon after a use of the next run of pages
 */
struct tally {
	double real;
	double lru;
	double candidates[MAX_CANDIDATES];
	double seen, in_order;
};

enum verdict {
	VERDICT_CARRY_ON,
	/* ->active has changed. */
	VERDICT_CHANGE,
	/* There is nothing to win: stop looking for a while. */
	VERDICT_REST,
};

/**
 * struct chooser - callers may read it
 * @count: of candidates
 * @active: the one in charge, or NO_CANDIDATE
 * @epochs: since that last changed
 * @reason: for the last verdict other than VERDICT_CARRY_ON
 */
struct chooser {
	int count;
	int active;
	u32 epochs;
	const char *reason;
	/* private: */
	struct tally recent;
	double kernel_per_lru;
	int challenger;
	u32 wins, losses;
};

void chooser_init(struct chooser *chooser, int count);

/*
 * Watching has a price, and scattered misses are plain long before the models
 * are warm. It judges a part of an epoch; a sample stands for @run_pages.
 */
enum verdict chooser_glance(struct chooser *chooser, const struct tally *so_far,
			    u32 run_pages);

/* An epoch is long enough for some model to turn its memory over. */
enum verdict chooser_judge(struct chooser *chooser, const struct tally *epoch);

#endif
