// SPDX-License-Identifier: GPL-2.0
#include "series.h"

void series_init(struct series *series, u32 slices, u32 width, u32 shift)
{
	*series = (struct series){
		.cells = must_alloc((size_t)slices * width, sizeof(u64)),
		.totals = must_alloc(width, sizeof(u64)),
		.slices = slices,
		.width = width,
		.shift = shift,
	};
}

void series_destroy(struct series *series)
{
	free(series->cells);
	free(series->totals);
}

void series_reach(struct series *series, u32 slice, u32 column, u64 total)
{
	series_at(series, slice)[column] += total - series->totals[column];
	series->totals[column] = total;
}

u64 series_sum(const struct series *series, u32 column)
{
	u64 sum = 0;

	for (u32 slice = 0; slice < series->slices; slice++)
		sum += series_at(series, slice)[column];
	return sum;
}
