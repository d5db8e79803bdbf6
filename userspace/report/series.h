/* SPDX-License-Identifier: GPL-2.0 */
/* Counts for each slice of time, which the page sums between its sliders. */
#ifndef PATHMM_REPORT_SERIES_H
#define PATHMM_REPORT_SERIES_H

#include "base/support.h"

/* A count stands for 2^@shift events. All zeroes is an empty series. */
struct series {
	u64 *cells;
	u32 slices;
	u32 width;
	u32 shift;
	/* private: */
	u64 *totals;
};

void series_init(struct series *series, u32 slices, u32 width, u32 shift);
void series_destroy(struct series *series);

static inline u64 *series_at(const struct series *series, u32 slice)
{
	return series->cells + (size_t)slice * series->width;
}

/* For a running count: what it has gained since the last call goes to @slice. */
void series_reach(struct series *series, u32 slice, u32 column, u64 total);

/* Over all slices. */
u64 series_sum(const struct series *series, u32 column);

#endif
