// SPDX-License-Identifier: GPL-2.0
#include "ladder.h"
#include "base/numbers.h"

uint32_t ladder_units(uint64_t bytes)
{
	return min_u64(add_capped(bytes, LADDER_UNIT_BYTES - 1) /
			       LADDER_UNIT_BYTES,
		       LADDER_ENDLESS);
}

static double misses_at(const struct pathmm_curve *curve,
			enum history_column column, size_t row)
{
	const struct pathmm_bound *bound = &curve->bounds[row];
	uint64_t depth = add_capped(curve->stack_bytes, curve->unfound_bytes);

	if (column == HISTORY_ESTIMATE)
		return curve->points[row].misses;
	if (column == HISTORY_LOWER)
		return bound->lower;
	/* As in the sizer, a reference that was lost may have been a miss. */
	return (column == HISTORY_UPPER ? bound->upper : bound->cache_upper) +
	       (curve->points[row].size < depth ? (double)curve->dropped : 0);
}

void ladder_of(const struct pathmm_curve *curve, enum history_column column,
	       struct history_ladder *ladder)
{
	double seconds = (double)curve->cpu_ns / NS_PER_S;
	size_t row = curve->count;

	for (int rung = 0; rung < HISTORY_RUNGS; rung++) {
		double allowed = ladder_rate(rung) * seconds;

		while (row && misses_at(curve, column, row - 1) <= allowed)
			row--;
		ladder->units[rung] =
			row < curve->count ?
				ladder_units(curve->points[row].size) :
				LADDER_ENDLESS;
	}
}

void ladder_raise(struct history_ladder *ladder,
		  const struct history_ladder *other)
{
	for (int rung = 0; rung < HISTORY_RUNGS; rung++)
		ladder->units[rung] =
			max_u64(ladder->units[rung], other->units[rung]);
}
