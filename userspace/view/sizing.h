/* SPDX-License-Identifier: GPL-2.0 */
/* The sizer's answers for the slowdowns that the commands show. */
#ifndef PATHMM_VIEW_SIZING_H
#define PATHMM_VIEW_SIZING_H

#include "pathmm.h"

/* No misses at all, then 1%, 5% and 10%. */
#define SIZING_LEVELS 4
#define SIZING_USUAL_LEVEL 2

/* The time that one miss takes, and one eviction alone; 0 if it is not known. */
struct miss_cost {
	double anon_ns;
	double file_ns;
	bool measured;
	double anon_evict_ns;
	double file_evict_ns;
};

/**
 * struct sizing - a question and its answers
 * @cost: of a miss
 * @holdings: of the cgroup, if @live
 * @live: there is one
 * @recent: NULL, or see struct pathmm_question
 * @question: as it was put; it points into this structure
 * @levels: the answers
 * @count: of those; only the first is known without a cost
 */
struct sizing {
	struct miss_cost cost;
	struct pathmm_holdings holdings;
	bool live;
	const struct pathmm_curve *recent;
	struct pathmm_question question;
	struct pathmm_answer levels[SIZING_LEVELS];
	int count;
};

static inline bool sizing_can_swap(const struct sizing *sizing)
{
	return !sizing->live || sizing->holdings.swap == PATHMM_SWAPS;
}

/* Fills the levels from @curve. */
void sizing_compute(struct sizing *sizing, const struct pathmm_curve *curve);

#endif
