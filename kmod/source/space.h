/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An address space, and its probes: the addresses at which it maps sampled
 * pages. A sweep walks the mappings to find them; a scan only checks them.
 */
#ifndef PATHMM_SPACE_H
#define PATHMM_SPACE_H

#include <linux/list.h>
#include <linux/mm_types.h>

#include "samples.h"

#define PMM_BLOCK_PROBES 59
#define PMM_NO_ADDRESS ULONG_MAX
/* The processes that share a page each count their part of it. */
#define PMM_FRAGMENT 1024
#define PMM_NO_SHIFT U8_MAX
#define PMM_PROBE_OFFSET_BITS 24
#define PMM_PROBE_NODE_BITS 6

/**
 * struct pmm_probe - one mapping of a sampled page
 * @page: its number, or PMM_NO_ID if the probe is void
 * @offset: pages from the block's base
 * @node: the low bits of the memory node where the page was last seen
 * @was_empty: the entry was found empty since the page was last seen
 * @was_swapped: likewise, a swap entry
 */
struct pmm_probe {
	u32 page;
	u32 offset : PMM_PROBE_OFFSET_BITS;
	u32 node : PMM_PROBE_NODE_BITS;
	u32 was_empty : 1;
	u32 was_swapped : 1;
};

/**
 * struct pmm_block - neighbouring probes, in 512 bytes
 * @link: in the space's list, by address
 * @base: no probe lies below it
 * @fast: a bit for each probe whose page has at least the level @fast_shift
 * @count: probes in use
 * @idle: scans since one of them was found touched
 * @skip: scans to sit out: the longer idle, the less often checked
 * @fast_shift: PMM_NO_SHIFT while @fast is out of date
 * @probes: by address
 */
struct pmm_block {
	struct list_head link;
	unsigned long base;
	u64 fast;
	u16 count;
	u16 idle;
	u16 skip;
	u8 fast_shift;
	struct pmm_probe probes[PMM_BLOCK_PROBES];
};

/**
 * struct pmm_skipped - memory that a sweep passed over, in pages
 * @foreign: of files, and charged outside the subtree
 * @unseen: pinned for DMA, or a KVM guest's
 * @private_hugetlb: of hugetlbfs
 * @shared_hugetlb: likewise
 */
struct pmm_skipped {
	u64 foreign;
	u64 unseen;
	u64 private_hugetlb;
	u64 shared_hugetlb;
};

/* The huge page whose accessed bit was taken last, for its other probes to share. */
struct pmm_huge_bit {
	unsigned long address;
	bool young;
};

/**
 * struct pmm_sweep - how far a sweep has got
 * @address: everything below is done
 * @block: the first block not yet done, or NULL
 * @index: the first probe in it not yet done
 * @running: false between sweeps
 * @met_vcpu: it has passed the mapping of a KVM guest's CPU
 * @huge: see there
 * @skipped: the count so far
 * @fragments: likewise
 * @next_run: a hash of the salt and the run that follow the last anonymous sample
 */
struct pmm_sweep {
	unsigned long address;
	struct pmm_block *block;
	u16 index;
	bool running;
	bool met_vcpu;
	struct pmm_huge_bit huge;
	struct pmm_skipped skipped;
	u32 fragments;
	u32 next_run;
};

/**
 * struct pmm_spaces - the address spaces of one cgroup
 * @samples: its pages
 * @list: the spaces
 * @count: their number
 * @blocks: their blocks
 * @behind: those that are &pmm_space.behind
 * @turned_away: a process found no room among them
 * @sweep_steps: since attach
 */
struct pmm_spaces {
	struct pmm_samples *samples;
	struct list_head list;
	u32 count;
	u32 blocks;
	u32 behind;
	bool turned_away;
	u32 sweep_steps;
};

/**
 * struct pmm_space - an address space in a tracked cgroup
 * @link: in @owner's list
 * @by_mm: in the table of all spaces
 * @owner: see there
 * @mm: held by mmgrab(), which does not keep its memory alive
 * @blocks: its probes
 * @cursor: the last block that this pass has scanned, or NULL
 * @sweep: the sweep under way
 * @skipped: what the last whole sweep passed over
 * @fragments: the stretches of anonymous samples that it found, in PMM_FRAGMENT parts
 * @shape: a hash of the mm's sizes when it began; a change calls for another
 * @anon_pages: its anonymous memory then
 * @pid: a process that uses it
 * @resident: a sum of the counters that paging changes, at the last scan
 * @paging: scans for which it still counts as paging
 * @lockouts: tries in a row that could not take its mmap lock
 * @tries: left to this pass; 0 if the pass is done with it
 * @fresh_passes: those that may still do without a sweep
 * @behind: it has had no whole sweep since the attach, or since the rate rose
 * @runs_guest: that sweep met a KVM guest
 * @has_huge: a sampled huge page has been seen in it since the last splitting
 */
struct pmm_space {
	struct list_head link;
	struct hlist_node by_mm;
	struct pmm_spaces *owner;
	struct mm_struct *mm;
	struct list_head blocks;
	struct pmm_block *cursor;
	struct pmm_sweep sweep;
	struct pmm_skipped skipped;
	u32 fragments;
	u64 shape;
	u64 anon_pages;
	pid_t pid;
	u32 resident;
	u16 paging;
	u16 lockouts;
	u8 tries;
	u8 fresh_passes;
	bool behind;
	bool runs_guest;
	bool has_huge;
};

static inline unsigned long pmm_probe_address(const struct pmm_block *block,
					      const struct pmm_probe *probe)
{
	return block->base + ((unsigned long)probe->offset << PAGE_SHIFT);
}

#endif
