/* SPDX-License-Identifier: GPL-2.0 */
/* The files in a tracker's debugfs directory. */
#ifndef PATHMM_VIEW_H
#define PATHMM_VIEW_H

#include <linux/seq_file.h>

#include "../track/tracker.h"

/**
 * struct pmm_view - a text file about a tracker
 * @name: in its directory
 * @snapshot_bytes: what @take needs, zeroed
 * @text_bytes: a guess at the length of the text
 * @take: copies from the tracker, under pmm_lock, when the file is opened
 * @show: prints the copy, under no lock, when the tracker may be long gone
 */
struct pmm_view {
	const char *name;
	size_t snapshot_bytes;
	size_t text_bytes;
	void (*take)(struct pmm_tracker *tracker, void *snapshot);
	void (*show)(struct seq_file *out, void *snapshot);
};

extern const struct pmm_view pmm_mrc_view, pmm_mrc_day_view, pmm_mrc_week_view,
	pmm_mrc_total_view, pmm_stat_view, pmm_stack_view, pmm_regions_view,
	pmm_dead_view;

extern const struct file_operations pmm_trace_operations;

/* Prints "kind pid address length device inode offset". */
void pmm_show_extent(struct seq_file *out, const struct pmm_extent *extent);

#endif
