// SPDX-License-Identifier: GPL-2.0
#include "curve.h"

/* A bin lies wholly within one bin of any greater unit. */
static u32 coarser_bin(u32 bin, u32 steps)
{
	return pmm_bin_of(pmm_bin_start(bin) >> steps);
}

void pmm_curve_coarsen(struct pmm_curve *curve, u32 shift)
{
	u32 used_bins = curve->used_bins;

	if (shift <= curve->shift)
		return;
	for (u32 bin = 1; bin < used_bins; bin++) {
		u32 to = coarser_bin(bin, shift - curve->shift);

		for (u32 column = 0; column < PMM_COLUMNS; column++) {
			curve->bins[to][column] += curve->bins[bin][column];
			curve->bins[bin][column] = 0;
		}
		curve->used_bins = to + 1;
	}
	curve->shift = shift;
}

u32 pmm_curve_bin(struct pmm_curve *curve, u64 distance)
{
	u32 bin;

	while ((bin = pmm_bin_of((distance - 1) >> curve->shift)) + 2 >
	       PMM_CURVE_BINS)
		pmm_curve_coarsen(curve, curve->shift + 1);
	curve->used_bins = pmm_max(curve->used_bins, bin + 2);
	return bin;
}

u64 pmm_curve_floor(const struct pmm_curve *curve)
{
	u32 bin = curve->used_bins;
	u64 all = 0, above = 0;

	for (u32 i = 0; i < bin; i++)
		all += curve->bins[i][PMM_BLURRED];
	while (bin && above + curve->bins[bin - 1][PMM_BLURRED] <= all / 10)
		above += curve->bins[--bin][PMM_BLURRED];
	return pmm_curve_size(curve, bin);
}

void pmm_curve_clear(struct pmm_curve *curve)
{
	/* Only what was written, so that an idle cgroup's epochs are free. */
	memset(curve->totals, 0, sizeof(curve->totals));
	memset(curve->bins, 0, curve->used_bins * sizeof(curve->bins[0]));
	curve->used_bins = 0;
	curve->shift = 0;
	curve->sample_shift = 0;
}

static inline void add_times(struct pmm_curve *sum,
			     const struct pmm_curve *curve, u64 times)
{
	pmm_curve_coarsen(sum, curve->shift);
	sum->sample_shift = pmm_max(sum->sample_shift, curve->sample_shift);
	for (u32 total = 0; total < PMM_TOTALS; total++)
		sum->totals[total] += curve->totals[total] * times;
	for (u32 bin = 0; bin < curve->used_bins; bin++) {
		u32 to = coarser_bin(bin, sum->shift - curve->shift);

		for (u32 column = 0; column < PMM_COLUMNS; column++)
			sum->bins[to][column] +=
				curve->bins[bin][column] * times;
		sum->used_bins = pmm_max(sum->used_bins, to + 1);
	}
}

void pmm_curve_add(struct pmm_curve *sum, const struct pmm_curve *curve)
{
	add_times(sum, curve, 1);
}

void pmm_curve_subtract(struct pmm_curve *sum, const struct pmm_curve *curve)
{
	add_times(sum, curve, -1ULL);
}
