// SPDX-License-Identifier: GPL-2.0
/* The file "stack": the top of the LRU stack, most recent first. */
#include <linux/sizes.h>

#include "view.h"
#include "../source/memory.h"

#define STACK_VERSION 1
#define MAX_ROWS 32768

/* @depth is 0 in the row of a hole. */
struct row {
	u64 depth;
	u64 address;
	u64 inode;
	u64 index;
	u32 device;
	pid_t pid;
};

struct snapshot {
	u64 pages;
	u32 shift;
	struct row rows[MAX_ROWS];
};

static struct row *row_of(struct pmm_tracker *tracker,
			  struct snapshot *snapshot, u32 id)
{
	u32 slot = pmm_page(&tracker->source.samples.pages, id)->slot, above;

	if (slot == PMM_NO_SLOT)
		return NULL;
	above = tracker->fast.stack.nr_used - 1 -
		pmm_stack_below(&tracker->fast.stack, slot);
	return above < MAX_ROWS ? &snapshot->rows[above] : NULL;
}

static void note_mappings(struct pmm_tracker *tracker, struct pmm_space *space,
			  struct snapshot *snapshot)
{
	struct pmm_block *block;

	list_for_each_entry(block, &space->blocks, link) {
		for (u32 i = 0; i < block->count; i++) {
			struct pmm_probe *probe = &block->probes[i];
			struct row *row;

			if (probe->page == PMM_NO_ID)
				continue;
			row = row_of(tracker, snapshot, probe->page);
			if (!row)
				continue;
			row->pid = space->pid;
			row->address = pmm_probe_address(block, probe);
		}
		cond_resched();
	}
}

static void take(struct pmm_tracker *tracker, void *memory)
{
	struct snapshot *snapshot = memory;
	struct pmm_space *space;

	snapshot->pages = pmm_stack_pages(&tracker->fast.stack);
	snapshot->shift = tracker->fast.stack.shift;
	pmm_for_each_page(id, &tracker->source.samples.pages) {
		struct pmm_page *page =
			pmm_page(&tracker->source.samples.pages, id);
		struct row *row = row_of(tracker, snapshot, id);
		struct pmm_file *file;

		if (!row)
			continue;
		row->depth = pmm_stack_depth(&tracker->fast.stack, page->slot);
		if (!pmm_page_is_file(page))
			continue;
		file = pmm_files_of_key(&tracker->source.samples.files,
					page->key);
		row->device = file->name.device;
		row->inode = file->name.inode;
		row->index = pmm_key_index(page->key);
	}
	list_for_each_entry(space, &tracker->source.spaces.list, link)
		note_mappings(tracker, space, snapshot);
}

static void show(struct seq_file *out, void *memory)
{
	struct snapshot *snapshot = memory;

	seq_printf(out, "# version %d\n", STACK_VERSION);
	seq_printf(out, "# resolution_bytes %lu\n",
		   PAGE_SIZE << snapshot->shift);
	seq_printf(out, "# stack_bytes %llu\n", snapshot->pages << PAGE_SHIFT);
	for (u32 i = 0; i < MAX_ROWS; i++) {
		struct row *row = &snapshot->rows[i];

		if (row->depth)
			seq_printf(out, "%llu %s %d 0x%llx %u %llu %llu\n",
				   row->depth << PAGE_SHIFT,
				   row->device ? "file" : "anon", row->pid,
				   row->address, row->device, row->inode,
				   row->index << PAGE_SHIFT);
		pmm_relax(i);
	}
}

const struct pmm_view pmm_stack_view = {
	.name = "stack",
	.snapshot_bytes = sizeof(struct snapshot),
	.text_bytes = SZ_512K,
	.take = take,
	.show = show,
};
