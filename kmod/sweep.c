// SPDX-License-Identifier: GPL-2.0
/*
 * A sweep merges two streams in address order, the old probes and the sampled
 * addresses that have a page table, into fresh blocks in front of the old
 * ones. It can stop after any step, and scans run in between.
 */
#include <linux/hugetlb.h>
#include <linux/mmu_notifier.h>
#include <linux/slab.h>

#include "log.h"
#include "memory.h"
#include "probe.h"
#include "rate.h"
#include "scan.h"

/* Addresses, VMAs and voids visited in one hold of the mmap lock. */
#define STEP_WORK 64
/* Pages can come and go without changing any size that we watch. */
#define REFRESH_NS (2 * NSEC_PER_SEC)
#define END_OF_SPACE ULONG_MAX

static u64 anon_pages_of(struct mm_struct *mm)
{
	return get_mm_counter(mm, MM_ANONPAGES) +
	       get_mm_counter(mm, MM_SWAPENTS);
}

static u64 shape_of(struct mm_struct *mm)
{
	u64 file = get_mm_counter(mm, MM_FILEPAGES) +
		   get_mm_counter(mm, MM_SHMEMPAGES);

	return pmm_mix(anon_pages_of(mm) << 32 ^ file) ^
	       READ_ONCE(mm->total_vm);
}

/* The next old probe, or NULL. Frees the blocks that it leaves behind. */
static struct pmm_probe *next_old(struct pmm_space *space)
{
	struct pmm_sweep *sweep = &space->sweep;

	while (sweep->block) {
		struct pmm_block *block = sweep->block;

		for (; sweep->index < block->count; sweep->index++)
			if (block->probes[sweep->index].page != PMM_NO_ID)
				return &block->probes[sweep->index];
		sweep->block = list_is_last(&block->link, &space->blocks) ?
				       NULL :
				       list_next_entry(block, link);
		sweep->index = 0;
		list_del(&block->link);
		kfree(block);
		space->tracker->nr_blocks--;
	}
	return NULL;
}

/* Voids the old probes below @address. Returns the one there, or NULL. */
static struct pmm_probe *old_at(struct pmm_space *space, unsigned long address)
{
	struct pmm_probe *old;

	while ((old = next_old(space))) {
		unsigned long at = pmm_probe_address(space->sweep.block, old);

		if (at >= address)
			return at == address ? old : NULL;
		pmm_probe_void(space->tracker, old);
	}
	return NULL;
}

static struct pmm_block *block_with_room(struct pmm_space *space,
					 unsigned long address)
{
	struct list_head *rest =
		space->sweep.block ? &space->sweep.block->link : &space->blocks;
	struct pmm_block *block;

	if (rest->prev != &space->blocks) {
		block = list_entry(rest->prev, struct pmm_block, link);
		if (block->count < PMM_BLOCK_PROBES &&
		    !((address - block->base) >> PAGE_SHIFT >>
		      PMM_PROBE_OFFSET_BITS))
			return block;
	}
	block = kzalloc(sizeof(*block), PMM_GFP_LOCKED);
	if (!block)
		return NULL;
	block->base = address;
	block->idle = U16_MAX;
	list_add_tail(&block->link, rest);
	space->tracker->nr_blocks++;
	return block;
}

static void sweep_address(struct pmm_walk *walk, unsigned long address)
{
	struct pmm_space *space = walk->space;
	struct pmm_sweep *sweep = &space->sweep;
	u64 weight = BIT_ULL(walk->tracker->probe_shift);
	struct pmm_probe *old = old_at(space, address);
	struct pmm_probe probe = { .page = PMM_NO_ID };
	u16 idle = sweep->block ? sweep->block->idle : 0;
	struct pmm_sighting seen;
	struct pmm_block *block;

	if (old)
		swap(probe, *old);
	else if (pmm_walk_peek(walk, address) == PMM_ENTRY_EMPTY)
		return;
	if (pmm_probe_visit(walk, &probe, address, &seen))
		idle = 0;
	if (seen.foreign)
		sweep->skipped.foreign += weight;
	else if (seen.pinned)
		sweep->skipped.unseen += weight;
	if (probe.page == PMM_NO_ID)
		return;

	block = block_with_room(space, address);
	if (!block) {
		pmm_tracker_drop(walk->tracker, 1);
		pmm_probe_void(walk->tracker, &probe);
		return;
	}
	probe.offset = (address - block->base) >> PAGE_SHIFT;
	block->probes[block->count++] = probe;
	block->idle = min(block->idle, idle);
	sweep->found |= !old;
}

/* Does one unit of work from @address, and returns where to go on. */
static unsigned long sweep_from(struct pmm_walk *walk, unsigned long address)
{
	struct vm_area_struct *vma;
	unsigned long beyond;
	u64 index, ahead;

	if (!pmm_walk_seek(walk, address))
		return END_OF_SPACE;
	vma = walk->vma;
	if (!pmm_walk_sampleable(walk))
		return vma->vm_end;
	/* A step of its own, so that the probes in the gap go one by one. */
	if (address < vma->vm_start)
		return vma->vm_start;
	index = pmm_walk_index(walk, address);
	ahead = pmm_sample_next(walk->salt, index, walk->tracker->probe_shift) -
		index;
	if (ahead >= (vma->vm_end - address) >> PAGE_SHIFT)
		return vma->vm_end;
	address += ahead << PAGE_SHIFT;

	beyond = pmm_walk_skip_void(walk, address);
	if (beyond != address)
		return min(beyond, vma->vm_end);
	sweep_address(walk, address);
	return address + PAGE_SIZE;
}

static bool sweep_step(struct pmm_walk *walk)
{
	struct pmm_sweep *sweep = &walk->space->sweep;

	pmm_log_reserve(walk->tracker, STEP_WORK * PMM_REFERENCES_PER_VISIT);
	if (!pmm_walk_trylock(walk))
		return false;
	for (int i = 0; i < STEP_WORK && sweep->address != END_OF_SPACE; i++) {
		struct pmm_probe *old = next_old(walk->space);

		/* Unmapped memory is given up here, a probe at a time. */
		if (old &&
		    pmm_probe_address(sweep->block, old) < sweep->address)
			pmm_probe_void(walk->tracker, old);
		else
			sweep->address = sweep_from(walk, sweep->address);
	}
	pmm_walk_unlock(walk);
	return true;
}

static void begin_sweep(struct pmm_space *space, u64 now_ns)
{
	space->sweep = (struct pmm_sweep){
		.block = list_first_entry_or_null(&space->blocks,
						  struct pmm_block, link),
		.running = true,
	};
	space->swept_ns = now_ns;
	space->shape = shape_of(space->mm);
}

static void finish_sweep(struct pmm_space *space)
{
	struct mm_struct *mm = space->mm;

	old_at(space, END_OF_SPACE);
	space->sweep.running = false;
	space->skipped = space->sweep.skipped;
#ifdef CONFIG_HUGETLB_PAGE
	space->skipped.unseen += atomic_long_read(&mm->hugetlb_usage);
#endif
	/* KVM reaches memory through page tables of its own. */
	if (mm_has_notifiers(mm))
		space->skipped.unseen += get_mm_counter(mm, MM_ANONPAGES) +
					 get_mm_counter(mm, MM_SHMEMPAGES);
	space->tracker->nr_behind -= space->behind;
	space->behind = false;
}

static bool needs_sweep(struct pmm_space *space, u64 now_ns)
{
	return space->sweep.running || space->sweep.found || space->behind ||
	       !space->swept_ns || now_ns - space->swept_ns > REFRESH_NS ||
	       space->shape != shape_of(space->mm);
}

/* Returns false when the time is up. */
static bool sweep_space(struct pmm_walk *walk, u64 now_ns, u64 until_ns)
{
	struct pmm_space *space = walk->space;
	u64 anon_pages = anon_pages_of(space->mm);

	pmm_rate_expect(walk->tracker,
			anon_pages - min(anon_pages, space->anon_pages));
	if (!space->sweep.running)
		space->anon_pages = anon_pages;
	do {
		/* A change of rate starts the sweep afresh. */
		if (!space->sweep.running)
			begin_sweep(space, now_ns);
		if (!sweep_step(walk))
			return true;
		if (space->sweep.address == END_OF_SPACE) {
			finish_sweep(space);
			return true;
		}
		pmm_rate_enforce_caps(walk->tracker);
		cond_resched();
	} while (ktime_get_ns() < until_ns);
	return false;
}

bool pmm_sweep(struct pmm_tracker *tracker, u64 now_ns, u64 until_ns)
{
	bool worked = false;

	for (u32 left = tracker->nr_spaces; left; left--) {
		struct pmm_space *space = list_first_entry(&tracker->spaces,
							   struct pmm_space,
							   link);
		struct pmm_walk walk;
		bool done;

		if (!needs_sweep(space, now_ns) ||
		    !pmm_walk_begin(&walk, space)) {
			list_rotate_left(&tracker->spaces);
			continue;
		}
		worked = true;
		done = sweep_space(&walk, now_ns, until_ns);
		if (done)
			list_rotate_left(&tracker->spaces);
		pmm_rate_enforce_caps(tracker);
		if (ktime_get_ns() >= until_ns)
			break;
	}
	return worked;
}
