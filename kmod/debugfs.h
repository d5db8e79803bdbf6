/* SPDX-License-Identifier: GPL-2.0 */
/* /sys/kernel/debug/pathmm */
#ifndef PATHMM_DEBUGFS_H
#define PATHMM_DEBUGFS_H

#include <linux/seq_file.h>

#include "tracker.h"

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

extern const struct pmm_view pmm_mrc_view, pmm_mrc_total_view, pmm_stat_view,
	pmm_stack_view, pmm_regions_view, pmm_dead_view;

struct pmm_extent;

/* Prints "kind pid address length device inode offset". */
void pmm_show_extent(struct seq_file *out, const struct pmm_extent *extent);

void pmm_debugfs_init(void);
void pmm_debugfs_exit(void);

/* Under the control lock, but not pmm_lock. */
int pmm_debugfs_add(struct pmm_tracker *tracker);
void pmm_debugfs_remove(struct pmm_tracker *tracker);

#endif
