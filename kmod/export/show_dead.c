// SPDX-License-Identifier: GPL-2.0
/* The file "dead": what is not expected to be used before LRU would lose it. */
#include <linux/sizes.h>
#include <linux/sort.h>

#include "view.h"

#define DEAD_VERSION 1
/* Rows stay short enough for their order to mean something. */
#define ROWS_PER_MEMORY 16

struct row {
	struct pmm_extent extent;
	u64 depth;
};

struct snapshot {
	struct pmm_predictor predictor;
	u64 frames;
	u64 dead_pages;
	u32 shift;
	u32 count;
	struct row rows[PMM_WATCHED_PAGES];
};

static int shallower(const void *a, const void *b)
{
	const struct row *left = a, *right = b;

	return (left->depth > right->depth) - (left->depth < right->depth);
}

static void take(struct pmm_tracker *tracker, void *memory)
{
	const struct pmm_watch *watch = tracker->fast.watch;
	struct snapshot *snapshot = memory;

	snapshot->predictor = watch->predictor;
	snapshot->frames = watch->frames;
	snapshot->shift = watch->shift;
	if (!pmm_predictor_trusted(&watch->predictor))
		return;
	for (u32 i = 0; i < PMM_WATCHED_PAGES; i++) {
		const struct pmm_watched *watched = &watch->pages[i];
		struct row *row = &snapshot->rows[snapshot->count];
		const struct pmm_page *page;

		if (watched->page == PMM_NO_ID ||
		    !pmm_watch_is_dead(watch, watched))
			continue;
		page = pmm_page(&tracker->source.samples.pages, watched->page);
		row->depth = pmm_stack_depth(&tracker->fast.stack, page->slot);
		/* To evict a page that another cgroup pays for would make no room. */
		if (row->depth > snapshot->frames || page->borrowed)
			continue;
		row->extent = watched->run;
		snapshot->dead_pages += row->extent.pages;
		snapshot->count++;
	}
	sort(snapshot->rows, snapshot->count, sizeof(struct row), shallower,
	     NULL);
}

static bool leads_to(const struct pmm_extent *a, const struct pmm_extent *b)
{
	if (a->pid != b->pid || a->device != b->device || a->inode != b->inode)
		return false;
	if (a->device && a->index + a->pages != b->index)
		return false;
	return (!a->address && !b->address) ||
	       a->address + (a->pages << PAGE_SHIFT) == b->address;
}

/* Returns false, and changes nothing, unless the two are neighbours. */
static bool merge(struct pmm_extent *into, const struct pmm_extent *other)
{
	if (leads_to(other, into)) {
		into->address = other->address;
		into->index = other->index;
	} else if (!leads_to(into, other)) {
		return false;
	}
	into->pages += other->pages;
	return true;
}

static void show(struct seq_file *out, void *memory)
{
	const struct snapshot *snapshot = memory;
	const struct pmm_predictor *predictor = &snapshot->predictor;

	seq_printf(out, "# version %d\n", DEAD_VERSION);
	seq_printf(out, "# resolution_bytes %lu\n",
		   PAGE_SIZE << snapshot->shift);
	seq_printf(out, "# memory_bytes %llu\n",
		   snapshot->frames << PAGE_SHIFT);
	seq_printf(out, "# dead_bytes %llu\n",
		   snapshot->dead_pages << PAGE_SHIFT);
	seq_printf(out, "# right %llu\n", predictor->right);
	seq_printf(out, "# wrong %llu\n", predictor->wrong);
	seq_printf(out, "# hit_rate_ppm %llu\n",
		   predictor->right * PMM_PPM /
			   max(predictor->right + predictor->wrong, 1ULL));
	for (u32 i = 0; i < snapshot->count;) {
		struct row row = snapshot->rows[i++];

		while (i < snapshot->count &&
		       row.extent.pages < snapshot->frames / ROWS_PER_MEMORY &&
		       merge(&row.extent, &snapshot->rows[i].extent))
			i++;
		pmm_show_extent(out, &row.extent);
		seq_printf(out, " %llu\n", row.depth << PAGE_SHIFT);
	}
}

const struct pmm_view pmm_dead_view = {
	.name = "dead",
	.snapshot_bytes = sizeof(struct snapshot),
	.text_bytes = SZ_32K,
	.take = take,
	.show = show,
};
