// SPDX-License-Identifier: GPL-2.0
#include <linux/hashtable.h>
#include <linux/sched/mm.h>

#include "memory.h"
#include "probe.h"
#include "spaces.h"

static DEFINE_HASHTABLE(spaces_by_mm, 10);

struct pmm_space *pmm_space_of(struct mm_struct *mm)
{
	struct pmm_space *space;

	hash_for_each_possible(spaces_by_mm, space, by_mm, (unsigned long)mm)
		if (space->mm == mm)
			return space;
	return NULL;
}

struct pmm_space *pmm_space_add(struct pmm_spaces *spaces, struct mm_struct *mm)
{
	struct pmm_space *space = kzalloc(sizeof(*space), PMM_GFP_LOCKED);

	if (!space)
		return NULL;
	mmgrab(mm);
	space->mm = mm;
	space->owner = spaces;
	INIT_LIST_HEAD(&space->blocks);
	list_add_tail(&space->link, &spaces->list);
	hash_add(spaces_by_mm, &space->by_mm, (unsigned long)mm);
	spaces->count++;
	return space;
}

void pmm_space_remove(struct pmm_space *space)
{
	struct pmm_spaces *spaces = space->owner;
	struct pmm_block *block, *next;

	list_for_each_entry_safe(block, next, &space->blocks, link) {
		for (u32 i = 0; i < block->count; i++)
			pmm_probe_void(spaces->samples, &block->probes[i]);
		kfree(block);
		spaces->blocks--;
		cond_resched();
	}
	spaces->behind -= space->behind;
	spaces->count--;
	list_del(&space->link);
	hash_del(&space->by_mm);
	mmdrop(space->mm);
	kfree(space);
}

static void thin_block(struct pmm_samples *samples, struct pmm_block *block)
{
	u16 kept = 0;

	for (u32 i = 0; i < block->count; i++) {
		struct pmm_probe *probe = &block->probes[i];

		if (pmm_probe_page(samples, probe))
			block->probes[kept++] = *probe;
		else
			pmm_probe_void(samples, probe);
	}
	block->count = kept;
	block->fast_shift = PMM_NO_SHIFT;
}

static void restart_sweep(struct pmm_space *space)
{
	space->sweep.running = false;
	space->fresh_passes = 0;
}

void pmm_spaces_thin(struct pmm_spaces *spaces)
{
	struct pmm_space *space;
	struct pmm_block *block;

	list_for_each_entry(space, &spaces->list, link) {
		list_for_each_entry(block, &space->blocks, link) {
			thin_block(spaces->samples, block);
			cond_resched();
		}
		/* Its place among the probes is lost. */
		if (space->sweep.running)
			restart_sweep(space);
	}
}

void pmm_spaces_refine(struct pmm_spaces *spaces)
{
	struct pmm_space *space;

	list_for_each_entry(space, &spaces->list, link) {
		space->behind = true;
		restart_sweep(space);
	}
	spaces->behind = spaces->count;
}

u64 pmm_spaces_fragments(const struct pmm_spaces *spaces)
{
	struct pmm_space *space;
	u64 sum = 0;

	list_for_each_entry(space, &spaces->list, link)
		sum += space->fragments;
	return sum / PMM_FRAGMENT;
}

struct pmm_skipped pmm_spaces_skipped(const struct pmm_spaces *spaces)
{
	struct pmm_skipped sum = {};
	struct pmm_space *space;

	list_for_each_entry(space, &spaces->list, link) {
		/* Processes mostly share the same libraries, and the same segment. */
		sum.foreign = max(sum.foreign, space->skipped.foreign);
		sum.shared_hugetlb =
			max(sum.shared_hugetlb, space->skipped.shared_hugetlb);
		sum.private_hugetlb += space->skipped.private_hugetlb;
		sum.unseen += space->skipped.unseen;
	}
	return sum;
}
