// SPDX-License-Identifier: GPL-2.0
/* Knight's method: sort by x, then count the exchanges of a sort by y. */
#include "kendall.h"

#include <math.h>

static int compare_pairs(const void *a, const void *b)
{
	const struct rank_pair *p = a, *q = b;

	if (p->x != q->x)
		return p->x < q->x ? -1 : 1;
	return (p->y > q->y) - (p->y < q->y);
}

/* Pairs of pairs that tie in x, in y or in both; equal ones must adjoin. */
static double count_ties(const struct rank_pair *pairs, size_t count, bool by_x,
			 bool by_y)
{
	u64 ties = 0, run = 0;

	for (size_t i = 1; i < count; i++) {
		bool equal = (!by_x || pairs[i].x == pairs[i - 1].x) &&
			     (!by_y || pairs[i].y == pairs[i - 1].y);

		run = equal ? run + 1 : 0;
		ties += run;
	}
	return (double)ties;
}

static double sort_by_y(struct rank_pair *pairs, size_t count)
{
	struct rank_pair *merged = must_alloc(count, sizeof(*merged));
	u64 exchanges = 0;

	for (size_t width = 1; width < count; width *= 2) {
		for (size_t start = 0; start < count; start += 2 * width) {
			size_t middle = pmm_min(start + width, count);
			size_t end = pmm_min(middle + width, count);
			size_t left = start, right = middle;

			for (size_t i = start; i < end; i++) {
				if (left < middle &&
				    (right == end ||
				     pairs[left].y <= pairs[right].y)) {
					merged[i] = pairs[left++];
				} else {
					merged[i] = pairs[right++];
					exchanges += middle - left;
				}
			}
		}
		memcpy(pairs, merged, count * sizeof(*pairs));
	}
	free(merged);
	return (double)exchanges;
}

double kendall_tau(struct rank_pair *pairs, size_t count)
{
	double all = (double)count * ((double)count - 1) / 2;
	double x_ties, y_ties, joint_ties, discordant;

	if (count < 2)
		return NAN;
	qsort(pairs, count, sizeof(*pairs), compare_pairs);
	x_ties = count_ties(pairs, count, true, false);
	joint_ties = count_ties(pairs, count, true, true);
	discordant = sort_by_y(pairs, count);
	y_ties = count_ties(pairs, count, false, true);
	if (x_ties >= all || y_ties >= all)
		return NAN;
	return (all - x_ties - y_ties + joint_ties - 2 * discordant) /
	       sqrt((all - x_ties) * (all - y_ties));
}
