/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A ladder keeps a curve's sizes as they are and rounds its rates, so a cliff
 * stays where it was. Its sizes never rise from one rung to the next.
 */
#ifndef PATHMM_HISTORY_LADDER_H
#define PATHMM_HISTORY_LADDER_H

#include "history.h"

#define LADDER_UNIT_BYTES UINT64_C(4096)
/* No size is known to bring the misses down to this rung. */
#define LADDER_ENDLESS UINT32_MAX

/* Misses in a second of CPU time: none, then from 1/16 up, five to a doubling. */
static inline double ladder_rate(int rung)
{
	static const double steps[] = { 1, 1.15, 1.32, 1.52, 1.75 };

	if (!rung--)
		return 0;
	return steps[rung % 5] * (double)(1U << (rung / 5)) / 16;
}

/* Rounds up. */
uint32_t ladder_units(uint64_t bytes);

/* @column is one of the long curve's four. @curve must have bounds. */
void ladder_of(const struct pathmm_curve *curve, enum history_column column,
	       struct history_ladder *ladder);

/* Gives each rung of @ladder the greater of the two sizes. */
void ladder_raise(struct history_ladder *ladder,
		  const struct history_ladder *other);

#endif
