// SPDX-License-Identifier: GPL-2.0
/*
 * PATH, section 4.2: start from equal shares, then move one step at a time from
 * the least penalty to the greatest benefit. It cannot see across a plateau.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "solve.h"

#define STEPS_PER_SHARE 32

struct margin {
	double benefit, penalty;
};

static struct margin margin_of(const struct alloc_claim *claim, uint64_t step)
{
	double now = alloc_stall(claim, claim->earned);
	struct margin margin = { 0, INFINITY };

	if (claim->max - claim->earned >= step)
		margin.benefit =
			claim->weight *
			(now - alloc_stall(claim, claim->earned + step));
	if (claim->earned - claim->min >= step)
		margin.penalty =
			claim->weight *
			(alloc_stall(claim, claim->earned - step) - now);
	return margin;
}

/* Sets every claim to @share, within its bounds; returns the spare it takes. */
static uint64_t level_at(struct alloc_claim *claims, size_t count,
			 uint64_t share)
{
	uint64_t taken = 0;

	for (struct alloc_claim *c = claims; c < claims + count; c++) {
		c->earned = clamp_u64(share, c->min, c->max);
		taken = add_capped(taken, c->earned - c->min);
	}
	return taken;
}

static uint64_t share_equally(struct alloc_claim *claims, size_t count,
			      uint64_t spare)
{
	uint64_t share = 0, total = 0;

	for (uint64_t bit = UINT64_C(1) << 62; bit; bit >>= 1)
		if (level_at(claims, count, share | bit) <= spare)
			share |= bit;
	level_at(claims, count, share);
	for (size_t i = 0; i < count; i++)
		total += claims[i].earned;
	return total / count;
}

int solve_greedy(struct alloc_claim *claims, size_t count, uint64_t spare,
		 uint64_t step)
{
	struct margin *margins = calloc(count, sizeof(*margins));
	uint64_t share = share_equally(claims, count, spare);

	if (!margins)
		return -ENOMEM;
	if (!step)
		step = max_u64(share / STEPS_PER_SHARE, 1);
	for (size_t i = 0; i < count; i++)
		margins[i] = margin_of(&claims[i], step);

	/* Every move lowers the total, so this ends. */
	while (count > 1) {
		size_t taker = 0, giver;

		for (size_t i = 1; i < count; i++)
			if (margins[i].benefit > margins[taker].benefit)
				taker = i;
		giver = !taker;
		for (size_t i = 0; i < count; i++)
			if (i != taker &&
			    margins[i].penalty < margins[giver].penalty)
				giver = i;
		if (margins[taker].benefit <= margins[giver].penalty)
			break;
		claims[taker].earned += step;
		claims[giver].earned -= step;
		margins[taker] = margin_of(&claims[taker], step);
		margins[giver] = margin_of(&claims[giver], step);
	}
	free(margins);
	return 0;
}
