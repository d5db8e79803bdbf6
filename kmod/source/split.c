// SPDX-License-Identifier: GPL-2.0
#include "probe.h"
#include "split.h"

/* The mmap lock is held for one page at a time. */
static bool split_at(struct pmm_walk *walk, unsigned long address)
{
	bool split;

	if (!pmm_walk_trylock(walk))
		return false;
	split = pmm_walk_seek(walk, address) &&
		address >= walk->vma->vm_start && pmm_walk_sampleable(walk) &&
		pmm_walk_split(walk, address);
	pmm_walk_unlock(walk);
	return split;
}

/* Returns false if the huge page at @address, which holds @page, stays whole. */
static bool consider(struct pmm_walk *walk, unsigned long address,
		     const struct pmm_page *page)
{
	struct pmm_splits *splits = &walk->samples->splits;

	if (splits->again && page->flags & PMM_PAGE_WAS_SMALL)
		return split_at(walk, address);
	if (splits->made == splits->quota)
		return false;
	splits->credit += splits->quota;
	if (splits->credit < splits->among || !split_at(walk, address))
		return false;
	splits->credit -= splits->among;
	splits->made++;
	return true;
}

static void mark_split(struct pmm_page *page)
{
	page->flags &= ~PMM_PAGE_HUGE;
	page->flags |= PMM_PAGE_WAS_SMALL;
	page->split = true;
}

void pmm_split_space(struct pmm_walk *walk)
{
	struct pmm_space *space = walk->space;
	unsigned long last = PMM_NO_ADDRESS;
	struct pmm_block *block;
	bool split = false;

	if (!space->has_huge || space->runs_guest ||
	    !walk->samples->splits.again)
		return;
	space->has_huge = false;
	list_for_each_entry(block, &space->blocks, link) {
		for (u32 i = 0; i < block->count; i++) {
			const struct pmm_probe *probe = &block->probes[i];
			unsigned long address =
				pmm_probe_address(block, probe) & PMD_MASK;
			struct pmm_page *page =
				pmm_probe_page(walk->samples, probe);

			if (!page || !pmm_page_is_whole(page))
				continue;
			if (address != last)
				split = consider(walk, address, page);
			last = address;
			if (split)
				mark_split(page);
			else
				space->has_huge = true;
		}
		cond_resched();
	}
}
