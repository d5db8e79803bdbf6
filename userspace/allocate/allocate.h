/* SPDX-License-Identifier: GPL-2.0 */
/* Turns stall curves into sizes. Pure: no I/O, no clock, no state. */
#ifndef PATHMM_ALLOCATE_ALLOCATE_H
#define PATHMM_ALLOCATE_ALLOCATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* At half speed a tenant counts as thrashing. */
#define THRASHING_STALL 1.0

/**
 * struct alloc_point - one point of a stall curve
 * @size: memory, in the unit of the budget
 * @stall: time lost to misses per unit of work; the slowdown is 1 + @stall
 */
struct alloc_point {
	uint64_t size;
	double stall;
};

/**
 * struct alloc_claim - one tenant
 * @points: sizes strictly ascend and stalls never do; linear in between,
 *	    flat beyond either end
 * @nr_points: at least 1
 * @min: granted even if the budget is too small for it
 * @max: at least @min; UINT64_MAX for no bound
 * @used: what it holds now, and keeps unless that helps another
 * @previous: the last result, which hysteresis defends; 0 for none
 * @remembered: what it is known to need at times. It has that before a lower
 *		priority earns anything, and before others keep what they do not need.
 * @weight: how much its stall counts; above 0
 * @priority: higher ones reach the target before lower ones get anything
 * @growing: it presses against its limit, so it is first for unused memory
 * @unfinished: its curve may end too early, so it is first for idle memory
 * @futile: no memory within reach helps it, so it is last for any
 * @earned: result: the part of @size that the curve justifies
 * @size: result: @earned and a share of what nobody earned
 */
struct alloc_claim {
	const struct alloc_point *points;
	size_t nr_points;
	uint64_t min, max, used, previous, remembered;
	double weight;
	int priority;
	bool growing, unfinished, futile;
	uint64_t earned, size;
};

enum alloc_goal {
	ALLOC_THROUGHPUT, /* least weighted stall, over the whole curves */
	ALLOC_FAIR, /* equal weighted stall */
	ALLOC_RIGHTSIZE, /* the least that meets the target; no budget */
	ALLOC_GREEDY, /* PATH's benefit and penalty steps, as a baseline */
};

/**
 * struct alloc_request - what to solve for
 * @goal: see enum alloc_goal
 * @budget: the memory to divide
 * @target: the stall at which a working set counts as fitting
 * @hysteresis: a tenant's loss from going below @previous counts this much more
 * @fixed_work: tenants do a set amount of work, as in a trace, so a stall
 *		counts in full. Otherwise they run for a set time, and lose the
 *		share stall / (1 + stall) of it.
 * @step: what ALLOC_GREEDY moves at a time; 0 for 1/32 of an equal share
 */
struct alloc_request {
	enum alloc_goal goal;
	uint64_t budget;
	double target;
	double hysteresis;
	bool fixed_work;
	uint64_t step;
};

/* Fills in each claim's results. Returns 0 or -ENOMEM. */
int allocate(const struct alloc_request *request, struct alloc_claim *claims,
	     size_t count);

double alloc_stall(const struct alloc_claim *claim, uint64_t size);

/* The least size within the claim's bounds that comes closest to @stall. */
uint64_t alloc_size_for(const struct alloc_claim *claim, double stall);

#endif
