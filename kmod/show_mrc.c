// SPDX-License-Identifier: GPL-2.0
/* The files "mrc" and "mrc_total". */
#include <linux/math.h>
#include <linux/sizes.h>

#include "debugfs.h"
#include "summary.h"

#define MRC_VERSION 1

struct snapshot {
	struct pmm_summary summary;
	bool accumulated;
};

static void take_window(struct pmm_tracker *tracker, void *memory)
{
	struct snapshot *snapshot = memory;

	pmm_summary_take(tracker, &snapshot->summary);
}

static void take_total(struct pmm_tracker *tracker, void *memory)
{
	struct snapshot *snapshot = memory;

	pmm_summary_take(tracker, &snapshot->summary);
	pmm_curve_add(&snapshot->summary.curve, &tracker->history.expired);
}

static void show_header(struct seq_file *out, const struct pmm_summary *summary)
{
	const struct pmm_totals *totals = &summary->curve.totals;

	seq_printf(out, "# version %d\n", MRC_VERSION);
	seq_printf(out, "# window_ns %llu\n", totals->wall_ns);
	pmm_summary_show(out, summary, "# ");
	seq_printf(out, "# end_ns %llu\n", summary->end_ns);
	seq_printf(out, "# page_bytes %lu\n", PAGE_SIZE);
	seq_printf(out, "# cpu_ns %llu\n", totals->cpu_ns);
	seq_printf(out, "# user_ns %llu\n",
		   min(totals->user_ns, totals->cpu_ns));
	seq_printf(out, "# first_touches %llu\n", totals->first_touches);
	seq_printf(out, "# references %llu\n", totals->references);
	seq_printf(out, "# samples %llu\n", summary->stacked >> summary->shift);
	seq_printf(out, "# dropped %llu\n", totals->dropped);
	seq_printf(out, "# paused %d\n", summary->state == PMM_PAUSED);
}

/*
 * The misses rest on so many sampled references, to so many sampled pages;
 * each number adds its inverse to the relative variance.
 */
static u64 standard_error(const struct pmm_summary *summary, u64 misses)
{
	u64 references = max(misses >> summary->shift, 1ULL);
	u64 pages = max(summary->active >> summary->shift, 1ULL);
	u64 variance = BIT_ULL(32) / references + BIT_ULL(32) / pages;

	variance -= variance >> summary->shift;
	return mul_u64_u32_shr(misses, int_sqrt(variance), 16);
}

static void show_row(struct seq_file *out, const struct pmm_summary *summary,
		     u64 size, const u64 *misses)
{
	u64 all = misses[PMM_ANON] + misses[PMM_FILE];

	seq_put_decimal_ull(out, "", size << PAGE_SHIFT);
	seq_put_decimal_ull(out, " ", all);
	seq_put_decimal_ull(out, " ", misses[PMM_ANON]);
	seq_put_decimal_ull(out, " ", misses[PMM_FILE]);
	seq_put_decimal_ull(out, " ", all ? standard_error(summary, all) : 0);
	seq_putc(out, '\n');
}

static void show(struct seq_file *out, void *memory)
{
	static const u64 none[PMM_KINDS];
	struct snapshot *snapshot = memory;
	struct pmm_summary *summary = &snapshot->summary;
	struct pmm_curve *curve = &summary->curve;
	/* Far enough to show that the curve has ended. */
	u64 end = summary->stacked + summary->stacked / 2;

	if (!snapshot->accumulated)
		pmm_curve_accumulate(curve);
	snapshot->accumulated = true;
	show_header(out, summary);

	for (u32 bin = 0;; bin++) {
		const u64 *misses = bin < PMM_CURVE_BINS ? curve->reuses[bin] :
							   none;
		u64 size = pmm_curve_size(bin);

		/* Between two multiples of the resolution nothing is known. */
		if (!IS_ALIGNED(size, BIT_ULL(summary->shift)))
			continue;
		show_row(out, summary, size, misses);
		if (bin >= PMM_CURVE_BINS ||
		    (bin && size >= end && !misses[PMM_ANON] &&
		     !misses[PMM_FILE]))
			break;
	}
}

const struct pmm_view pmm_mrc_view = {
	.name = "mrc",
	.snapshot_bytes = sizeof(struct snapshot),
	.text_bytes = SZ_32K,
	.take = take_window,
	.show = show,
};

const struct pmm_view pmm_mrc_total_view = {
	.name = "mrc_total",
	.snapshot_bytes = sizeof(struct snapshot),
	.text_bytes = SZ_32K,
	.take = take_total,
	.show = show,
};
