// SPDX-License-Identifier: GPL-2.0
#include "probe.h"
#include "scan.h"
#include "spaces.h"

/* A block idle for n scans is checked every n / 16, so it is 6% late at most. */
#define IDLE_SCANS_PER_SKIP 16
#define MAX_SKIP 64
/* While pages are being evicted, one could come and go between two checks. */
#define MAX_SKIP_WHILE_PAGING 1
#define PAGING_SCANS 32
/* Tries at the mmap lock after which the curve must own up to it. */
#define TOLERATED_LOCKOUTS 16
/* A huge page's bit stands for all of its probes. */
#define MAX_REFERENCES_PER_HOLD \
	(PMM_BLOCK_PROBES * PMM_REFERENCES_PER_VISIT + 2 * PTRS_PER_PTE)

static u64 fast_probes(const struct pmm_samples *samples,
		       struct pmm_block *block, u32 fast_shift)
{
	if (block->fast_shift == fast_shift)
		return block->fast;
	block->fast_shift = fast_shift;
	block->fast = 0;
	for (u32 i = 0; i < block->count; i++) {
		struct pmm_page *page =
			pmm_probe_page(samples, &block->probes[i]);

		if (page && page->level >= fast_shift)
			block->fast |= BIT_ULL(i);
	}
	return block->fast;
}

/* The bit that @taken has just taken was that of its neighbours as well. */
static void share_bit(struct pmm_walk *walk, struct pmm_block *block,
		      const struct pmm_probe *taken,
		      const struct pmm_sighting *seen)
{
	unsigned long start = walk->huge.address,
		      end = start + seen->huge_bytes;
	struct list_head *blocks = &walk->space->blocks;

	while (block->base > start && !list_is_first(&block->link, blocks))
		block = list_prev_entry(block, link);
	list_for_each_entry_from(block, blocks, link)
	{
		for (u32 i = 0; i < block->count; i++) {
			struct pmm_probe *probe = &block->probes[i];
			unsigned long address = pmm_probe_address(block, probe);

			if (probe->page == PMM_NO_ID || address < start)
				continue;
			if (address >= end)
				return;
			if (probe != taken)
				pmm_probe_share(walk, probe, address, seen);
			block->idle = 0;
			block->skip = 0;
		}
	}
}

/* Returns true if the page was touched. */
static bool check_probe(struct pmm_walk *walk, struct pmm_block *block,
			struct pmm_probe *probe, bool thorough)
{
	unsigned long address = pmm_probe_address(block, probe);
	const struct pmm_sink *sink = walk->samples->sink;
	enum pmm_entry entry = PMM_ENTRY_EMPTY;
	struct pmm_sighting seen;
	bool touched;

	if (probe->page == PMM_NO_ID)
		return false;
	if (address < walk->shared_until)
		return true;
	if (pmm_walk_seek(walk, address) && address >= walk->vma->vm_start &&
	    pmm_walk_sampleable(walk))
		entry = pmm_walk_peek(walk, address);

	if (entry == PMM_ENTRY_EMPTY)
		probe->was_empty = true;
	else if (entry == PMM_ENTRY_SWAPPED)
		probe->was_swapped = true;
	else if (entry == PMM_ENTRY_OLD && probe->was_swapped)
		entry = PMM_ENTRY_YOUNG;
	if (entry != PMM_ENTRY_YOUNG)
		return false;
	/* A hot page keeps its bit and its TLB entry until it leaves the PAB. */
	if (!thorough && !probe->was_empty && sink->absorbs(sink, probe->page))
		return true;
	touched = pmm_probe_visit(walk, probe, address, &seen);
	if (touched && seen.huge_bytes) {
		share_bit(walk, block, probe, &seen);
		walk->shared_until = walk->huge.address + seen.huge_bytes;
		walk->effort = PMM_BLOCK_PROBES;
	}
	return touched;
}

/* Counts a unit of work, and lets the mmap lock go after a block's worth. */
static void relax(struct pmm_walk *walk)
{
	if (walk->locked && walk->effort++ >= PMM_BLOCK_PROBES)
		pmm_walk_unlock(walk);
	if (!walk->locked)
		cond_resched();
}

static bool hold(struct pmm_walk *walk)
{
	relax(walk);
	if (walk->locked)
		return true;
	pmm_samples_reserve(walk->samples, MAX_REFERENCES_PER_HOLD);
	walk->effort = 1;
	if (!pmm_walk_trylock(walk))
		return false;
	walk->space->lockouts = 0;
	return true;
}

/* Checks the probes in @which. Returns those that it could not get at. */
static u64 check_probes(struct pmm_walk *walk, struct pmm_block *block,
			u64 which, bool thorough)
{
	for (; which && hold(walk); which &= which - 1)
		if (check_probe(walk, block, &block->probes[__ffs64(which)],
				thorough))
			block->idle = 0;
	return which;
}

static bool is_due(struct pmm_space *space, struct pmm_block *block,
		   const struct pmm_scan *scan)
{
	/* A pause in the whole workload makes no block colder than another. */
	if (scan->busy && block->idle < U16_MAX)
		block->idle++;
	if (space->paging && block->skip > MAX_SKIP_WHILE_PAGING)
		block->skip = MAX_SKIP_WHILE_PAGING;
	if (!block->skip || scan->thorough)
		return true;
	block->skip--;
	return false;
}

static void notice_paging(struct pmm_space *space)
{
	u32 resident = get_mm_counter(space->mm, MM_SWAPENTS) -
		       get_mm_counter(space->mm, MM_FILEPAGES) -
		       get_mm_counter(space->mm, MM_SHMEMPAGES);

	if (resident != space->resident && space->owner->samples->tight)
		space->paging = PAGING_SCANS;
	else if (space->paging)
		space->paging--;
	space->resident = resident;
}

void pmm_scan_locked_out(struct pmm_space *space, u32 times)
{
	space->lockouts += times;
	if (space->lockouts < TOLERATED_LOCKOUTS)
		return;
	pmm_samples_drop(space->owner->samples,
			 list_empty(&space->blocks) ? 1 : PMM_BLOCK_PROBES);
	space->lockouts = 0;
}

static void scan_space(struct pmm_walk *walk, const struct pmm_scan *scan)
{
	struct pmm_space *space = walk->space;
	struct pmm_block *block;

	notice_paging(space);
	list_for_each_entry(block, &space->blocks, link) {
		u64 fast = fast_probes(walk->samples, block, scan->fast_shift);

		relax(walk);
		if (!fast || !is_due(space, block, scan))
			continue;
		if (check_probes(walk, block, fast, scan->thorough)) {
			pmm_scan_locked_out(space, 1);
			return;
		}
		block->skip = min(block->idle / IDLE_SCANS_PER_SKIP, MAX_SKIP);
		block->skip -= !!block->skip;
	}
	if (walk->locked)
		pmm_walk_unlock(walk);
}

void pmm_scan_fast(struct pmm_spaces *spaces, const struct pmm_scan *scan)
{
	struct pmm_space *space, *next;
	struct pmm_walk walk;

	list_for_each_entry_safe(space, next, &spaces->list, link) {
		if (pmm_walk_begin(&walk, space))
			scan_space(&walk, scan);
		else
			pmm_space_remove(space);
	}
}

enum pmm_step pmm_scan_step(struct pmm_walk *walk, u32 fast_shift)
{
	struct pmm_space *space = walk->space;
	struct pmm_block *block =
		list_prepare_entry(space->cursor, &space->blocks, link);
	u64 slow;

	if (list_is_last(&block->link, &space->blocks))
		return PMM_STEP_DONE;
	block = list_next_entry(block, link);
	slow = (BIT_ULL(block->count) - 1) &
	       ~fast_probes(walk->samples, block, fast_shift);
	if (check_probes(walk, block, slow, true))
		return PMM_STEP_LOCKED_OUT;
	if (walk->locked)
		pmm_walk_unlock(walk);
	space->cursor = block;
	return PMM_STEP_MORE;
}
