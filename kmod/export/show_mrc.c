// SPDX-License-Identifier: GPL-2.0
/* The files "mrc", "mrc_day", "mrc_week" and "mrc_total". */
#include <linux/sizes.h>

#include "summary.h"
#include "view.h"

#define MRC_VERSION 1

/* The rows are worked out at the first read, under no lock. */
struct snapshot {
	struct pmm_summary summary;
	struct pmm_row rows[PMM_MAX_ROWS];
	u32 nr_rows;
};

static void show_header(struct seq_file *out, const struct pmm_summary *summary)
{
	const u64 *totals = summary->evidence.curve.totals;

	seq_printf(out, "# version %d\n", MRC_VERSION);
	seq_printf(out, "# window_ns %llu\n", totals[PMM_WALL_NS]);
	pmm_summary_show(out, summary, "# ");
	seq_printf(out, "# end_ns %llu\n", summary->books.ended_ns);
	seq_printf(out, "# page_bytes %lu\n", PAGE_SIZE);
	seq_printf(out, "# cpu_ns %llu\n", totals[PMM_CPU_NS]);
	seq_printf(out, "# user_ns %llu\n",
		   min(totals[PMM_USER_NS], totals[PMM_CPU_NS]));
	seq_printf(out, "# first_touches %llu\n", totals[PMM_FIRST_TOUCHES]);
	seq_printf(out, "# found_touches %llu\n", totals[PMM_FOUND]);
	seq_printf(out, "# prefaulted_touches %llu\n", totals[PMM_PREFAULTED]);
	seq_printf(out, "# paged_touches %llu\n", totals[PMM_PAGED]);
	seq_printf(out, "# references %llu\n", totals[PMM_REFERENCES]);
	seq_printf(out, "# samples %llu\n",
		   summary->evidence.standing.stacked >> summary->shift);
	seq_printf(out, "# dropped %llu\n", totals[PMM_DROPPED]);
	seq_printf(out, "# crowded %llu\n", totals[PMM_CROWDED]);
	seq_printf(out, "# paused %d\n", summary->state == PMM_PAUSED);
	seq_puts(out, "# bounded 1\n");
}

static void show(struct seq_file *out, void *memory)
{
	struct snapshot *snapshot = memory;

	if (!snapshot->nr_rows)
		snapshot->nr_rows =
			pmm_bounds(&snapshot->summary.evidence, snapshot->rows);
	show_header(out, &snapshot->summary);
	for (u32 i = 0; i < snapshot->nr_rows; i++) {
		const struct pmm_row *row = &snapshot->rows[i];

		seq_put_decimal_ull(out, "", row->size << PAGE_SHIFT);
		seq_put_decimal_ull(out, " ", row->misses);
		seq_put_decimal_ull(out, " ", row->anon);
		seq_put_decimal_ull(out, " ", row->misses - row->anon);
		seq_put_decimal_ull(out, " ", row->error);
		seq_put_decimal_ull(out, " ", row->lower);
		seq_put_decimal_ull(out, " ", row->upper[PMM_ALL]);
		seq_put_decimal_ull(out, " ", row->upper[PMM_CACHE]);
		seq_putc(out, '\n');
	}
}

#define DEFINE_MRC_VIEW(file, span)                                        \
	static void take_##file(struct pmm_tracker *tracker, void *memory) \
	{                                                                  \
		struct snapshot *snapshot = memory;                        \
                                                                           \
		pmm_summary_take(tracker, span, &snapshot->summary);       \
	}                                                                  \
                                                                           \
	const struct pmm_view pmm_##file##_view = {                        \
		.name = #file,                                             \
		.snapshot_bytes = sizeof(struct snapshot),                 \
		.text_bytes = SZ_64K,                                      \
		.take = take_##file,                                       \
		.show = show,                                              \
	}

DEFINE_MRC_VIEW(mrc, PMM_WINDOW);
DEFINE_MRC_VIEW(mrc_day, PMM_DAY);
DEFINE_MRC_VIEW(mrc_week, PMM_WEEK);
DEFINE_MRC_VIEW(mrc_total, PMM_TOTAL);
