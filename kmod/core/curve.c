// SPDX-License-Identifier: GPL-2.0
#include "curve.h"

static u32 floor_bins(const struct pmm_curve *curve)
{
	return (curve->used_bins + PMM_BINS_PER_FLOOR_BIN - 1) /
	       PMM_BINS_PER_FLOOR_BIN;
}

void pmm_curve_blur(struct pmm_curve *curve, u64 pages, u64 references)
{
	u32 bin = pmm_curve_bin(pmm_max(pages, 1));

	curve->blurred[bin / PMM_BINS_PER_FLOOR_BIN] += references;
	curve->used_bins = pmm_max(curve->used_bins, bin + 1);
}

u64 pmm_curve_floor(const struct pmm_curve *curve)
{
	u32 bin = floor_bins(curve);
	u64 all = 0, above = 0;

	for (u32 i = 0; i < bin; i++)
		all += curve->blurred[i];
	while (bin && (above + curve->blurred[bin - 1]) * 10 <= all)
		above += curve->blurred[--bin];
	return pmm_curve_size(bin * PMM_BINS_PER_FLOOR_BIN);
}

void pmm_curve_clear(struct pmm_curve *curve)
{
	/* Only what was written, so that an idle cgroup's epochs are free. */
	memset(&curve->totals, 0, sizeof(curve->totals));
	memset(curve->reuses, 0, curve->used_bins * sizeof(curve->reuses[0]));
	memset(curve->blurred, 0, floor_bins(curve) * sizeof(u64));
	curve->used_bins = 0;
}

void pmm_curve_add(struct pmm_curve *sum, const struct pmm_curve *curve)
{
	sum->totals.wall_ns += curve->totals.wall_ns;
	sum->totals.cpu_ns += curve->totals.cpu_ns;
	sum->totals.user_ns += curve->totals.user_ns;
	sum->totals.references += curve->totals.references;
	sum->totals.first_touches += curve->totals.first_touches;
	sum->totals.dropped += curve->totals.dropped;
	for (u32 bin = 0; bin < curve->used_bins; bin++) {
		sum->reuses[bin][PMM_ANON] += curve->reuses[bin][PMM_ANON];
		sum->reuses[bin][PMM_FILE] += curve->reuses[bin][PMM_FILE];
	}
	for (u32 bin = 0; bin < floor_bins(curve); bin++)
		sum->blurred[bin] += curve->blurred[bin];
	sum->used_bins = pmm_max(sum->used_bins, curve->used_bins);
}

void pmm_curve_accumulate(struct pmm_curve *curve)
{
	for (u32 bin = curve->used_bins; bin > 1; bin--)
		for (u32 kind = 0; kind < PMM_KINDS; kind++)
			curve->reuses[bin - 2][kind] +=
				curve->reuses[bin - 1][kind];
}

void pmm_history_advance(struct pmm_history *history)
{
	struct pmm_curve *curve;

	history->open = pmm_history_oldest(history);
	curve = pmm_history_open(history);
	pmm_curve_add(&history->expired, curve);
	pmm_curve_clear(curve);
}

void pmm_history_sum(const struct pmm_history *history, struct pmm_curve *sum)
{
	for (u32 i = 0; i < history->nr_epochs; i++)
		pmm_curve_add(sum, &history->epochs[i]);
}
