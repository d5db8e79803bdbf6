// SPDX-License-Identifier: GPL-2.0
/*
 * A sweep merges two streams in address order, the old probes and the sampled
 * addresses that have a page table, into fresh blocks in front of the old
 * ones. It can stop after any step, and scans run in between.
 */
#include <linux/hugetlb.h>
#include <linux/slab.h>

#include "memory.h"
#include "probe.h"
#include "salts.h"
#include "sweep.h"

/* Addresses, VMAs and voids visited in one hold of the mmap lock. */
#define STEP_WORK 64
/* Pages can come and go without changing any size that we watch. */
#define PASSES_PER_SWEEP 8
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
		space->owner->blocks--;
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
		pmm_probe_void(space->owner->samples, old);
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
	space->owner->blocks++;
	return block;
}

/*
 * Where every run has a sample, their number is exact. Each sample that follows a run
 * without one is a matter of chance, and adds to the variance.
 */
static void count_fragment(struct pmm_walk *walk, unsigned long address,
			   const struct pmm_sighting *seen, u32 id)
{
	u32 run = seen->salt +
		  (pmm_walk_index(walk, address) >> walk->samples->shift);
	struct pmm_sweep *sweep = &walk->space->sweep;
	const struct pmm_page *page = pmm_page(&walk->samples->pages, id);

	if (run != sweep->next_run)
		sweep->fragments += seen->exclusive ? PMM_FRAGMENT :
						      DIV_ROUND_UP(PMM_FRAGMENT,
								   page->users);
	sweep->next_run = run + 1;
}

static void sweep_address(struct pmm_walk *walk, unsigned long address)
{
	struct pmm_space *space = walk->space;
	struct pmm_sweep *sweep = &space->sweep;
	u64 weight = BIT_ULL(walk->samples->shift);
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
	if (pmm_walk_leaves_out(walk, &seen) &&
	    pmm_probe_is_sampled(walk, address, &seen))
		*(seen.pinned ? &sweep->skipped.unseen :
				&sweep->skipped.foreign) += weight;
	if (probe.page == PMM_NO_ID)
		return;
	if (seen.anon)
		count_fragment(walk, address, &seen, probe.page);

	block = block_with_room(space, address);
	if (!block) {
		pmm_samples_drop(walk->samples, 1);
		pmm_probe_void(walk->samples, &probe);
		return;
	}
	probe.offset = (address - block->base) >> PAGE_SHIFT;
	block->probes[block->count++] = probe;
	block->idle = min(block->idle, idle);
	block->fast_shift = PMM_NO_SHIFT;
}

static void note_mapping(struct pmm_sweep *sweep, struct vm_area_struct *vma)
{
	struct file *file = vma->vm_file;

	if ((vma->vm_flags & (VM_HUGETLB | VM_MAYSHARE)) == VM_HUGETLB)
		sweep->skipped.private_hugetlb += vma_pages(vma);
	/* Such a file is never renamed, so its name needs no lock. */
	if (file && file_inode(file)->i_sb->s_magic == ANON_INODE_FS_MAGIC &&
	    strstarts(file->f_path.dentry->d_name.name, "kvm-vcpu"))
		sweep->met_vcpu = true;
}

/* The salts of one VMA, for as long as the mmap lock is held. */
struct salted {
	struct vm_area_struct *vma;
	struct pmm_salts salts;
};

static void find_salts(struct pmm_walk *walk, struct salted *salted)
{
	struct pmm_salts *salts = &salted->salts;

	salted->vma = walk->vma;
	pmm_salts_of_mapping(walk->samples, walk->vma, salts);
	if (walk->vma->vm_file)
		salts->list[salts->count++] = walk->file.hash;
}

/* Does one unit of work from @address, and returns where to go on. */
static unsigned long sweep_from(struct pmm_walk *walk, struct salted *salted,
				unsigned long address)
{
	struct vm_area_struct *vma;
	unsigned long beyond;
	u64 index, ahead;

	if (!pmm_walk_seek(walk, address))
		return END_OF_SPACE;
	vma = walk->vma;
	if (address <= vma->vm_start)
		note_mapping(&walk->space->sweep, vma);
	if (!pmm_walk_sampleable(walk))
		return vma->vm_end;
	/* A step of its own, so that the probes in the gap go one by one. */
	if (address < vma->vm_start)
		return vma->vm_start;
	if (salted->vma != vma)
		find_salts(walk, salted);
	if (!salted->salts.count)
		return vma->vm_end;
	index = pmm_walk_index(walk, address);
	ahead = pmm_salts_next(&salted->salts, index, walk->samples->shift) -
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

static void begin_sweep(struct pmm_space *space)
{
	space->sweep = (struct pmm_sweep){
		.block = list_first_entry_or_null(&space->blocks,
						  struct pmm_block, link),
		.running = true,
		.huge.address = PMM_NO_ADDRESS,
	};
	space->shape = shape_of(space->mm);
}

/* The sweep has added up mappings, of which only some may be in use. */
static void count_hugetlb(struct pmm_skipped *skipped, struct mm_struct *mm)
{
#ifdef CONFIG_HUGETLB_PAGE
	u64 used = atomic_long_read(&mm->hugetlb_usage);

	skipped->private_hugetlb = min(skipped->private_hugetlb, used);
	skipped->shared_hugetlb = used - skipped->private_hugetlb;
#endif
}

static void finish_sweep(struct pmm_space *space)
{
	struct mm_struct *mm = space->mm;
	bool runs_guest = space->sweep.met_vcpu;

	old_at(space, END_OF_SPACE);
	space->sweep.running = false;
	space->skipped = space->sweep.skipped;
	space->fragments = space->sweep.fragments;
	count_hugetlb(&space->skipped, mm);
	/* KVM reaches memory through page tables of its own. */
	if (runs_guest)
		space->skipped.unseen += get_mm_counter(mm, MM_ANONPAGES) +
					 get_mm_counter(mm, MM_SHMEMPAGES);
	space->fresh_passes =
		runs_guest == space->runs_guest ? PASSES_PER_SWEEP : 0;
	space->runs_guest = runs_guest;
	space->owner->behind -= space->behind;
	space->behind = false;
}

bool pmm_sweep_needed(const struct pmm_space *space)
{
	return space->sweep.running || !space->fresh_passes ||
	       space->shape != shape_of(space->mm);
}

u64 pmm_sweep_growth(struct pmm_space *space)
{
	u64 before = space->anon_pages;

	space->anon_pages = anon_pages_of(space->mm);
	return pmm_excess(space->anon_pages, before);
}

enum pmm_step pmm_sweep_step(struct pmm_walk *walk)
{
	struct pmm_space *space = walk->space;
	struct pmm_sweep *sweep = &space->sweep;
	struct salted salted = {};

	if (!sweep->running)
		begin_sweep(space);
	pmm_samples_reserve(walk->samples,
			    STEP_WORK * PMM_REFERENCES_PER_VISIT);
	if (!pmm_walk_trylock(walk))
		return PMM_STEP_LOCKED_OUT;
	space->lockouts = 0;
	walk->huge = sweep->huge;
	for (int i = 0; i < STEP_WORK && sweep->address != END_OF_SPACE; i++) {
		struct pmm_probe *old = next_old(space);

		/* Unmapped memory is given up here, a probe at a time. */
		if (old &&
		    pmm_probe_address(sweep->block, old) < sweep->address)
			pmm_probe_void(walk->samples, old);
		else
			sweep->address =
				sweep_from(walk, &salted, sweep->address);
	}
	sweep->huge = walk->huge;
	pmm_walk_unlock(walk);
	if (sweep->address != END_OF_SPACE)
		return PMM_STEP_MORE;
	finish_sweep(space);
	return PMM_STEP_DONE;
}
