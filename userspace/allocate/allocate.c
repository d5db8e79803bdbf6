// SPDX-License-Identifier: GPL-2.0
/* Priorities, and what becomes of the memory that no curve asks for. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "solve.h"

/* Spare memory first insures each tenant against this error in its curve. */
#define CUSHION_DIVISOR 12

/* Of what is left, against one share for a futile tenant. */
#define STEADY_SHARES 4
#define GROWING_SHARES (8 * STEADY_SHARES)

struct rank {
	int priority;
	double weight;
	size_t index;
};

double alloc_stall(const struct alloc_claim *claim, uint64_t size)
{
	const struct alloc_point *low = claim->points;
	const struct alloc_point *high = low + claim->nr_points - 1;

	if (size <= low->size)
		return low->stall;
	if (size >= high->size)
		return high->stall;
	while (high - low > 1) {
		const struct alloc_point *middle = low + (high - low) / 2;

		if (middle->size <= size)
			low = middle;
		else
			high = middle;
	}
	return low->stall + (high->stall - low->stall) *
				    (double)(size - low->size) /
				    (double)(high->size - low->size);
}

uint64_t alloc_size_for(const struct alloc_claim *claim, double stall)
{
	const struct alloc_point *point = claim->points;
	const struct alloc_point *last = point + claim->nr_points - 1;

	stall = fmax(stall, alloc_stall(claim, claim->max));
	if (point->stall <= stall || point == last)
		return claim->min;
	while (point < last && point->stall > stall)
		point++;
	return clamp_u64(segment_size_for(point, stall), claim->min,
			 claim->max);
}

static uint64_t unclaimed(uint64_t budget, const struct alloc_claim *claims,
			  size_t count)
{
	for (size_t i = 0; i < count; i++)
		budget = excess(budget, claims[i].size);
	return budget;
}

static int compare_ranks(const void *left, const void *right)
{
	const struct rank *a = left, *b = right;

	if (a->priority != b->priority)
		return a->priority > b->priority ? -1 : 1;
	if (a->weight != b->weight)
		return a->weight > b->weight ? -1 : 1;
	return a->index < b->index ? -1 : 1;
}

static int solve(const struct alloc_request *request,
		 struct alloc_claim *claims, size_t count, uint64_t spare)
{
	if (request->goal == ALLOC_FAIR)
		return solve_fair(claims, count, spare);
	if (request->goal == ALLOC_GREEDY)
		return solve_greedy(claims, count, spare, request->step);
	return solve_throughput(request, claims, count, spare);
}

static size_t tier_length(const struct rank *ranks, size_t count)
{
	size_t length = 1;

	while (length < count && ranks[length].priority == ranks->priority &&
	       ranks[length].weight == ranks->weight)
		length++;
	return length;
}

static uint64_t lack_of_remembered(const struct alloc_claim *claim,
				   uint64_t size)
{
	return claim->futile ?
		       0 :
		       excess(min_u64(claim->remembered, claim->max), size);
}

/* Serves tiers of equal priority, and of equal weight if @by_weight, in turn. */
static int solve_tiers(const struct alloc_request *request,
		       struct alloc_claim *claims, size_t count, bool by_weight)
{
	struct alloc_claim *tier = calloc(count, sizeof(*tier));
	struct rank *ranks = calloc(count, sizeof(*ranks));
	int err = tier && ranks ? 0 : -ENOMEM;
	uint64_t spare = request->budget;

	for (size_t i = 0; !err && i < count; i++) {
		ranks[i] = (struct rank){ claims[i].priority,
					  by_weight ? claims[i].weight : 0, i };
		spare = excess(spare, claims[i].min);
	}
	if (!err)
		qsort(ranks, count, sizeof(*ranks), compare_ranks);

	for (size_t first = 0, length; !err && first < count; first += length) {
		length = tier_length(ranks + first, count - first);
		for (size_t i = 0; i < length; i++) {
			tier[i] = claims[ranks[first + i].index];
			tier[i].earned = tier[i].min;
			if (first + length < count)
				tier[i].max = alloc_size_for(&tier[i],
							     request->target);
		}
		err = solve(request, tier, length, spare);
		for (size_t i = 0; i < length; i++) {
			claims[ranks[first + i].index].earned = tier[i].earned;
			spare -= tier[i].earned - tier[i].min;
		}
		for (size_t i = first;
		     !by_weight && first + length < count && i < first + length;
		     i++) {
			struct alloc_claim *claim = &claims[ranks[i].index];
			uint64_t kept =
				min_u64(spare,
					lack_of_remembered(claim,
							   claim->earned));

			claim->earned += kept;
			spare -= kept;
		}
	}
	free(ranks);
	free(tier);
	return err;
}

static bool all_thrash(const struct alloc_claim *claims, size_t count)
{
	bool any = false;

	for (const struct alloc_claim *c = claims; c < claims + count; c++) {
		/* One that needs nothing says nothing about a shortage. */
		if (alloc_stall(c, c->min) <= THRASHING_STALL)
			continue;
		if (alloc_stall(c, c->earned) <= THRASHING_STALL)
			return false;
		any = true;
	}
	return any;
}

static uint64_t wish_cushion(const struct alloc_claim *claim)
{
	uint64_t wish =
		claim->earned +
		claim->earned / (claim->unfinished ? 1 : CUSHION_DIVISOR);

	return excess(min_u64(wish, claim->max), claim->size);
}

static uint64_t wish_remembered(const struct alloc_claim *claim)
{
	return lack_of_remembered(claim, claim->size);
}

static uint64_t wish_to_keep(const struct alloc_claim *claim)
{
	if (claim->futile)
		return 0;
	return excess(min_u64(claim->used, claim->max), claim->size);
}

static uint64_t wish_to_grow(const struct alloc_claim *claim)
{
	if (claim->size >= claim->max)
		return 0;
	if (claim->futile)
		return 1;
	return claim->growing ? GROWING_SHARES : STEADY_SHARES;
}

/* Divides the unclaimed budget in proportion to @wish, at most @times over. */
static void hand_out(uint64_t budget, struct alloc_claim *claims, size_t count,
		     uint64_t (*wish)(const struct alloc_claim *), double times)
{
	uint64_t spare = unclaimed(budget, claims, count);
	double total = 0;

	for (size_t i = 0; i < count; i++)
		total += (double)wish(&claims[i]);
	if (!total)
		return;
	times = fmin(times, (double)spare / total);
	for (struct alloc_claim *c = claims; c < claims + count; c++) {
		uint64_t gift = (uint64_t)((double)wish(c) * times);

		gift = min_u64(gift, min_u64(spare, c->max - c->size));
		c->size += gift;
		spare -= gift;
	}
}

int allocate(const struct alloc_request *request, struct alloc_claim *claims,
	     size_t count)
{
	int err = 0;

	if (!count)
		return 0;
	if (request->goal == ALLOC_RIGHTSIZE) {
		for (struct alloc_claim *c = claims; c < claims + count; c++) {
			c->earned = alloc_size_for(c, request->target);
			c->size = c->earned;
		}
		return 0;
	}

	err = solve_tiers(request, claims, count, false);
	if (!err && request->goal == ALLOC_FAIR && all_thrash(claims, count))
		err = solve_tiers(request, claims, count, true);
	if (err)
		return err;

	for (size_t i = 0; i < count; i++)
		claims[i].size = claims[i].earned;
	hand_out(request->budget, claims, count, wish_cushion, 1);
	hand_out(request->budget, claims, count, wish_remembered, 1);
	hand_out(request->budget, claims, count, wish_to_keep, 1);
	/* Later rounds pass on what a maximum turned away. */
	for (int round = 0; round < 3; round++)
		hand_out(request->budget, claims, count, wish_to_grow,
			 INFINITY);
	return 0;
}
