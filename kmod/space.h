/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An address space, and its probes: the addresses at which it maps sampled
 * pages. A sweep walks the mappings to find them; a scan only checks them.
 */
#ifndef PATHMM_SPACE_H
#define PATHMM_SPACE_H

#include <linux/list.h>
#include <linux/mm_types.h>

#define PMM_BLOCK_PROBES 60
#define PMM_PROBE_OFFSET_BITS 30

/**
 * struct pmm_probe - one mapping of a sampled page
 * @page: its number, or PMM_NO_ID if the probe is void
 * @offset: pages from the block's base
 * @was_empty: the entry was found empty since the page was last seen
 * @was_swapped: likewise, a swap entry
 */
struct pmm_probe {
	u32 page;
	u32 offset : PMM_PROBE_OFFSET_BITS;
	u32 was_empty : 1;
	u32 was_swapped : 1;
};

/**
 * struct pmm_block - neighbouring probes, in 512 bytes
 * @link: in the space's list, by address
 * @base: no probe lies below it
 * @count: probes in use
 * @idle: scans since one of them was found touched
 * @skip: scans to sit out: the longer idle, the less often checked
 * @probes: by address
 */
struct pmm_block {
	struct list_head link;
	unsigned long base;
	u16 count;
	u16 idle;
	u16 skip;
	struct pmm_probe probes[PMM_BLOCK_PROBES];
};

/* Memory that a sweep passed over, in pages. */
struct pmm_skipped {
	u64 foreign;
	u64 unseen;
};

/**
 * struct pmm_sweep - how far a sweep has got
 * @address: everything below is done
 * @block: the first block not yet done, or NULL
 * @index: the first probe in it not yet done
 * @running: false between sweeps
 * @found: it has added a probe
 * @skipped: the count so far
 */
struct pmm_sweep {
	unsigned long address;
	struct pmm_block *block;
	u16 index;
	bool running;
	bool found;
	struct pmm_skipped skipped;
};

/**
 * struct pmm_space - an address space in a tracked cgroup
 * @link: in the tracker's list; the one swept longest ago comes first
 * @by_mm: in the census's table
 * @tracker: its owner
 * @mm: held by mmgrab(), which does not keep its memory alive
 * @blocks: its probes
 * @sweep: the sweep under way
 * @skipped: what the last whole sweep passed over
 * @swept_ns: when that one began
 * @shape: a hash of the mm's sizes then; a change calls for another sweep
 * @anon_pages: its anonymous memory when the last sweep began
 * @pid: a process that uses it
 * @census: the number of the last census that found it
 * @resident: a sum of the counters that paging changes, at the last scan
 * @paging: scans for which it still counts as paging
 * @lockouts: scans in a row that could not take its mmap lock
 * @behind: the sampling rate has risen since its last whole sweep
 */
struct pmm_space {
	struct list_head link;
	struct hlist_node by_mm;
	struct pmm_tracker *tracker;
	struct mm_struct *mm;
	struct list_head blocks;
	struct pmm_sweep sweep;
	struct pmm_skipped skipped;
	u64 swept_ns;
	u64 shape;
	u64 anon_pages;
	pid_t pid;
	u32 census;
	u32 resident;
	u16 paging;
	u16 lockouts;
	bool behind;
};

static inline unsigned long pmm_probe_address(const struct pmm_block *block,
					      const struct pmm_probe *probe)
{
	return block->base + ((unsigned long)probe->offset << PAGE_SHIFT);
}

#endif
