/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The only code that touches a workload's page tables. The kernel exports no
 * walker that would do, so this one keeps the kernel's rules itself:
 *
 * - Every call is made under the mmap lock for an address inside a VMA. That
 *   keeps the upper tables alive, even against a munmap() that has downgraded
 *   its lock.
 * - The mm still had a user once that lock was held: exit_mmap() frees tables
 *   and VMAs later, under the write lock. Becoming a user ourselves would let
 *   a process be reaped with its memory and its files still in use.
 * - Holders of a per-VMA lock run beside us: faults, userfaultfd and, by 6.17,
 *   madvise(). They fill, move and clear entries, but to change a VMA or free
 *   an upper table still takes the mmap lock for writing.
 * - A PTE table can be taken away without that: by the collapse of file pages,
 *   and since 6.14 by an MADV_DONTNEED that empties it. Either clears the PMD
 *   under the table's lock, and frees table and lock after a grace period. So
 *   a table is read under RCU, is never remembered, and is trusted only if the
 *   PMD still points to it once its lock is held.
 * - A PMD can become or cease to be huge at any time. It is read once, and
 *   read again under its lock.
 * - A folio is looked at only under the lock of an entry that maps it, and
 *   its memcg only under RCU: since 7.1 an rmdir passes it to the parent.
 * - An entry that is not present is only classified and compared. Nothing is
 *   looked up by it, so the layout of the swap cache does not matter.
 * - The entries of a large folio each have their own accessed bit, but for a
 *   contiguous group on arm64. That forms and dissolves under the table's
 *   lock, and all of its bits are taken together.
 */
#ifndef PATHMM_PAGETABLE_H
#define PATHMM_PAGETABLE_H

#include "space.h"

/* How one hold of the mmap lock ended, in a walk over a whole space. */
enum pmm_step {
	PMM_STEP_MORE,
	PMM_STEP_DONE,
	PMM_STEP_LOCKED_OUT
};

enum pmm_entry {
	PMM_ENTRY_EMPTY,
	/* Being migrated, split or collapsed: best left for next time. */
	PMM_ENTRY_CHANGING,
	PMM_ENTRY_SWAPPED,
	PMM_ENTRY_OLD,
	PMM_ENTRY_YOUNG,
};

/**
 * struct pmm_walk - a visit to one address space
 * @samples: those of its cgroup
 * @space: the address space
 * @vma: the current VMA; valid until the mmap lock is dropped
 * @file: the name of its file, if it has one
 * @pmd: the PMD for @pmd_address, or NULL; valid as long as @vma
 * @pmd_address: see @pmd
 * @huge: see there
 * @shared_until: the probes below have been told of a huge page's bit
 * @effort: probes checked since the mmap lock was taken
 * @locked: it is held
 */
struct pmm_walk {
	struct pmm_samples *samples;
	struct pmm_space *space;
	struct vm_area_struct *vma;
	struct pmm_file_name file;
	pmd_t *pmd;
	unsigned long pmd_address;
	struct pmm_huge_bit huge;
	unsigned long shared_until;
	u32 effort;
	bool locked;
};

/**
 * struct pmm_sighting - what an entry maps
 * @entry: its state; PMM_ENTRY_EMPTY also for pages that nobody is charged for
 * @place: the page frame or the swap slot
 * @salt: samples the page, if it is anonymous
 * @node: the memory node that it is on
 * @huge_bytes: of the neighbours with one accessed bit; 0 if it has its own
 * @anon: not of a file or shmem
 * @exclusive: anonymous, and mapped by no other process
 * @swap_cached: anonymous, and has been to swap
 * @split: anonymous, and a part of a huge page that has a bit for each part
 * @foreign: of a file, and charged outside the subtree
 * @pinned: possibly a target of DMA
 * @lazy: anonymous, and given back with MADV_FREE
 * @discardable: that, and not written since
 * @dirty: the entry's dirty bit
 */
struct pmm_sighting {
	enum pmm_entry entry;
	u64 place;
	u64 salt;
	int node;
	unsigned long huge_bytes;
	bool anon;
	bool exclusive;
	bool swap_cached;
	bool split;
	bool foreign;
	bool pinned;
	bool lazy;
	bool discardable;
	bool dirty;
};

/* False if the address space has exited. */
bool pmm_walk_begin(struct pmm_walk *walk, struct pmm_space *space);

/* Never waits. Unlocking also flushes the TLB for the bits that were taken. */
bool pmm_walk_trylock(struct pmm_walk *walk);
void pmm_walk_unlock(struct pmm_walk *walk);

/* Makes the first VMA that ends after @address the current one, if any. */
bool pmm_walk_seek(struct pmm_walk *walk, unsigned long address);

/* Whether the current VMA holds memory that reclaim could take. */
static inline bool pmm_walk_sampleable(const struct pmm_walk *walk)
{
	return !(walk->vma->vm_flags & (VM_HUGETLB | VM_SPECIAL | VM_LOCKED)) &&
	       !vma_is_dax(walk->vma);
}

static inline u64 pmm_walk_index(const struct pmm_walk *walk,
				 unsigned long address)
{
	return walk->vma->vm_pgoff +
	       ((address - walk->vma->vm_start) >> PAGE_SHIFT);
}

/* @address if it has a page table, or else the next address that might. */
unsigned long pmm_walk_skip_void(struct pmm_walk *walk, unsigned long address);

/* A quick look without the entry's lock. */
enum pmm_entry pmm_walk_peek(struct pmm_walk *walk, unsigned long address);

/* A look under the lock, which takes the accessed bit of a page of ours. */
void pmm_walk_take(struct pmm_walk *walk, unsigned long address,
		   struct pmm_sighting *seen);

/* Whether a page is not counted, and so keeps its accessed bit. */
static inline bool pmm_walk_leaves_out(const struct pmm_walk *walk,
				       const struct pmm_sighting *seen)
{
	return seen->pinned || (seen->foreign && walk->samples->skip_foreign);
}

/*
 * Maps the anonymous huge page at @address by small entries, none of them accessed.
 * The page itself stays whole, and where it is. May sleep. False if there is none.
 */
bool pmm_walk_split(struct pmm_walk *walk, unsigned long address);

#endif
