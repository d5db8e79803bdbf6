// SPDX-License-Identifier: GPL-2.0
/*
 * Max-min fairness: lower a common level of weighted stall and buy each tenant
 * what it needs to stay under it. One that cannot follow, such as a loop larger
 * than the budget, drops out and does not hold the others back.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "solve.h"

/* Below this, a weighted stall is as good as none. */
#define LOWEST_LEVEL 1e-4

struct follower {
	struct alloc_claim *claim;
	const struct alloc_point *point; /* the first at or under the level */
	double stall, best;
};

/* Returns whether the tenant can go on to lower levels. */
static bool follow(struct follower *f, double level, uint64_t *spare)
{
	struct alloc_claim *claim = f->claim;
	double stall = level / claim->weight;
	uint64_t size;

	if (f->stall <= stall)
		return true;
	if (stall < f->best)
		stall = f->best;
	while (f->point->stall > stall)
		f->point++;
	size = clamp_u64(segment_size_for(f->point, stall), claim->earned,
			 claim->max);
	if (size - claim->earned > *spare)
		return false;
	*spare -= size - claim->earned;
	claim->earned = size;
	f->stall = stall;
	return stall > f->best;
}

int solve_fair(struct alloc_claim *claims, size_t count, uint64_t spare)
{
	struct follower *followers = calloc(count, sizeof(*followers));
	/* Stalls end up equal to within this ratio. */
	double ratio = count <= 100 ? 0.995 : 0.95;
	double level = 0;
	size_t active = 0;

	if (!followers)
		return -ENOMEM;
	for (struct alloc_claim *c = claims; c < claims + count; c++) {
		struct follower f = { c, c->points, alloc_stall(c, c->min),
				      alloc_stall(c, c->max) };

		if (f.stall <= f.best)
			continue;
		followers[active++] = f;
		level = fmax(level, f.stall * c->weight);
	}
	while (active && level > 0) {
		size_t kept = 0;

		level = level > LOWEST_LEVEL ? level * ratio : 0;
		for (size_t i = 0; i < active; i++)
			if (follow(&followers[i], level, &spare))
				followers[kept++] = followers[i];
		active = kept;
	}
	free(followers);
	return 0;
}
