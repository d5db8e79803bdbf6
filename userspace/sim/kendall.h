/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_SIM_KENDALL_H
#define PATHMM_SIM_KENDALL_H

#include "pass.h"

struct rank_pair {
	u64 x;
	u64 y;
};

/* Kendall's tau-b; NaN if either side is all ties. Reorders @pairs. */
double kendall_tau(struct rank_pair *pairs, size_t count);

#define NR_COUNTER_WIDTHS 5

/* @noticed is the share of the references that the counters had room for. */
struct counter_rank {
	u32 bits;
	u64 pages;
	double noticed, tau;
};

/*
 * How well saturating counters, read and cleared at intervals, rank pages by
 * their number of references (Faude).
 */
bool rank_counters(const struct sim_options *options,
		   struct counter_rank ranks[NR_COUNTER_WIDTHS],
		   struct problem *problem);

#endif
