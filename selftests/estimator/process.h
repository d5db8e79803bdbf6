/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Page processes whose LRU curves are known. The truth is Che's approximation,
 * which is exact in the limit of many pages: at each moment LRU holds what was
 * touched within some time. It shares no code with the estimator.
 */
#ifndef PATHMM_ESTIMATOR_PROCESS_H
#define PATHMM_ESTIMATOR_PROCESS_H

#include <stdbool.h>

#define MAX_GROUPS 64

/**
 * struct group - pages that are used alike; times are in seconds
 * @pages: their number
 * @rate: touches of them all, while the group is active
 * @sweeps: they come in a fixed order; else at random
 * @start: it is active from then on in each period
 * @length: for so long; 0 for always
 */
struct group {
	double pages;
	double rate;
	bool sweeps;
	double start;
	double length;
};

/* It has been running for ever. @period is 0 for a steady one. */
struct process {
	struct group groups[MAX_GROUPS];
	int count;
	double period;
};

double process_pages(const struct process *process);

/* The touches that @group makes from time 0 to @time, which may be negative. */
double group_touches(const struct process *process, const struct group *group,
		     double time);

/* The distinct pages touched from @from to @to. */
double process_touched(const struct process *process, double from, double to);

/* Misses a second in the long run, with @pages of memory. */
double process_misses(const struct process *process, double pages);

/* The least memory with at most @misses a second. */
double process_needs(const struct process *process, double misses);

/* The time by which all but a hundredth of each group has been touched twice. */
double process_comes_round(const struct process *process);

#endif
