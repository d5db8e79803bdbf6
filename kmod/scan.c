// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/stat.h>

#include "census.h"
#include "log.h"
#include "probe.h"
#include "scan.h"

/* A block idle for n scans is checked every n / 16, so it is 6% late at most. */
#define IDLE_SCANS_PER_SKIP 16
#define MAX_SKIP 64
/* While pages are being evicted, one could come and go between two checks. */
#define MAX_SKIP_WHILE_PAGING 1
#define PAGING_SCANS 32
/* Scans without the mmap lock after which the curve must own up to it. */
#define TOLERATED_LOCKOUTS 16

/* Returns true if the page was touched. */
static bool check_probe(struct pmm_walk *walk, struct pmm_probe *probe,
			unsigned long address)
{
	struct pmm_tracker *tracker = walk->tracker;
	enum pmm_entry entry = PMM_ENTRY_EMPTY;
	struct pmm_sighting seen;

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
	if (!probe->was_empty && pmm_log_in_pab(tracker, probe->page))
		return true;
	return pmm_probe_visit(walk, probe, address, &seen);
}

static void scan_block(struct pmm_walk *walk, struct pmm_block *block)
{
	bool touched = false;

	for (u32 i = 0; i < block->count; i++) {
		struct pmm_probe *probe = &block->probes[i];

		if (probe->page != PMM_NO_ID)
			touched |= check_probe(walk, probe,
					       pmm_probe_address(block, probe));
	}
	if (touched)
		block->idle = 0;
	block->skip = min(block->idle / IDLE_SCANS_PER_SKIP, MAX_SKIP);
	block->skip -= !!block->skip;
}

static bool is_due(struct pmm_walk *walk, struct pmm_block *block)
{
	/* A pause in the whole workload makes no block colder than another. */
	if (walk->tracker->pace.found_work && block->idle < U16_MAX)
		block->idle++;
	if (walk->space->paging && block->skip > MAX_SKIP_WHILE_PAGING)
		block->skip = MAX_SKIP_WHILE_PAGING;
	/* The bit of a huge page that began in the last block is ours now. */
	if (!block->skip || (walk->huge_address == (block->base & PMD_MASK) &&
			     walk->huge_young))
		return true;
	block->skip--;
	return false;
}

static void notice_paging(struct pmm_space *space)
{
	u32 resident = get_mm_counter(space->mm, MM_SWAPENTS) -
		       get_mm_counter(space->mm, MM_FILEPAGES) -
		       get_mm_counter(space->mm, MM_SHMEMPAGES);

	if (resident != space->resident && space->tracker->memory.tight)
		space->paging = PAGING_SCANS;
	else if (space->paging)
		space->paging--;
	space->resident = resident;
	space->tracker->pace.paging |= !!space->paging;
}

static void scan_space(struct pmm_walk *walk)
{
	struct pmm_space *space = walk->space;
	struct pmm_block *block;
	u32 missed = 0;

	notice_paging(space);
	list_for_each_entry(block, &space->blocks, link) {
		if (!is_due(walk, block))
			continue;
		pmm_log_reserve(walk->tracker,
				PMM_BLOCK_PROBES * PMM_REFERENCES_PER_VISIT);
		if (pmm_walk_trylock(walk)) {
			scan_block(walk, block);
			pmm_walk_unlock(walk);
		} else {
			missed += block->count;
		}
		cond_resched();
	}
	space->lockouts = missed ? space->lockouts + 1 : 0;
	if (space->lockouts == TOLERATED_LOCKOUTS) {
		pmm_tracker_drop(walk->tracker, missed);
		space->lockouts = 0;
	}
}

void pmm_scan(struct pmm_tracker *tracker)
{
	struct pmm_space *space, *next;
	struct pmm_walk walk;

	tracker->pace.displacing = false;
	tracker->pace.paging = false;
	list_for_each_entry_safe(space, next, &tracker->spaces, link) {
		/* A kernel thread borrows the mm of whoever ran before it. */
		if (space->mm == current->active_mm && !single_task_running())
			tracker->pace.displacing = true;
		if (!pmm_walk_begin(&walk, space)) {
			pmm_census_remove(space);
			continue;
		}
		scan_space(&walk);
	}
}
