/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fault parameters of Vilayannur et al., for one cache:
 *
 *	fault --L-- last use --D-- eviction --W-- next fault
 *	                     ---------R---------
 *
 * All zeroes is an empty struct lifetimes.
 */
#ifndef PATHMM_SIM_LIFETIMES_H
#define PATHMM_SIM_LIFETIMES_H

#include "distribution.h"

enum life_clock {
	IN_REFERENCES,
	IN_FAULTS,
	NR_LIFE_CLOCKS
};

enum life_quantity {
	LIFE_L,
	LIFE_R,
	LIFE_D,
	LIFE_W,
	/* The difference between a page's successive L, without its sign. */
	LIFE_L_CHANGE,
	/* D / (L + D), in thousandths. */
	LIFE_DEAD_SHARE,
	/* Each page's standard deviation of L over its mean, in thousandths. */
	LIFE_VARIATION,
	NR_LIFE_QUANTITIES
};

struct page_life {
	/* Residencies that ended in eviction. */
	u64 count;
	bool evicted;
	struct {
		u64 born, used, evicted, length;
		double mean, squares;
	} in[NR_LIFE_CLOCKS];
};

struct lifetimes {
	struct distribution of[NR_LIFE_QUANTITIES][NR_LIFE_CLOCKS];
	struct page_life *pages;
	size_t capacity;
	u64 now[NR_LIFE_CLOCKS];
};

/* Call it for each reference, before the evictions that it causes. */
void lifetimes_use(struct lifetimes *lifetimes, u32 page, bool faults);
void lifetimes_evict(struct lifetimes *lifetimes, u32 page);
void lifetimes_free(struct lifetimes *lifetimes, u32 page);

/* Completes LIFE_VARIATION; call it once, at the end. */
void lifetimes_finish(struct lifetimes *lifetimes);
void lifetimes_destroy(struct lifetimes *lifetimes);

/* The coefficient of variation of the page's L. */
double page_life_variation(const struct page_life *life, enum life_clock clock);

#endif
