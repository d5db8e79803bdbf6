/* SPDX-License-Identifier: GPL-2.0 */
/* A tracker's curve and the sizes that go with it, as mrc and stat show them. */
#ifndef PATHMM_SUMMARY_H
#define PATHMM_SUMMARY_H

#include <linux/seq_file.h>

#include "../track/tracker.h"

/* Sizes are in pages. */
struct pmm_summary {
	struct pmm_evidence evidence;
	struct pmm_memory_use memory;
	struct pmm_skipped skipped;
	struct pmm_books books;
	u64 floor;
	u32 shift;
	enum pmm_state state;
};

/* Under pmm_lock. @summary is zeroed. */
void pmm_summary_take(struct pmm_tracker *tracker, enum pmm_span span,
		      struct pmm_summary *summary);

/* Prints the sizes, each line starting with @prefix. */
void pmm_summary_show(struct seq_file *out, const struct pmm_summary *summary,
		      const char *prefix);

#endif
