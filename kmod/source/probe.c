// SPDX-License-Identifier: GPL-2.0
/*
 * A file page is named by file and offset. An anonymous page has no name that
 * lasts through swap, migration and copy-on-write, so it is followed from one
 * look to the next by the probes that map it.
 */
#include "../core/sample.h"
#include "../uapi/pathmm_trace.h"
#include "probe.h"

/* Leaves room in &pmm_page.users for queued references. */
#define MAX_MAPPINGS (U16_MAX / 2)
#define NODE_MASK (BIT(PMM_PROBE_NODE_BITS) - 1)

void pmm_probe_void(struct pmm_samples *samples, struct pmm_probe *probe)
{
	if (probe->page == PMM_NO_ID)
		return;
	pmm_samples_put(samples, probe->page);
	probe->page = PMM_NO_ID;
	samples->probes--;
}

static void point_at(struct pmm_samples *samples, struct pmm_probe *probe,
		     u32 id)
{
	struct pmm_page *page;

	if (id == PMM_NO_ID) {
		pmm_samples_drop(samples, 1);
		pmm_probe_void(samples, probe);
		return;
	}
	page = pmm_page(&samples->pages, id);
	if (page->users >= MAX_MAPPINGS) {
		pmm_probe_void(samples, probe);
		return;
	}
	page->users++;
	pmm_probe_void(samples, probe);
	probe->page = id;
	samples->probes++;
}

static bool is_file_page_at(struct pmm_walk *walk, const struct pmm_page *page,
			    u64 index)
{
	return page && pmm_page_is_file(page) && walk->vma->vm_file &&
	       pmm_key_index(page->key) == index &&
	       pmm_files_of_key(&walk->samples->files, page->key)->name.hash ==
		       walk->file.hash;
}

static u32 level_at(const struct pmm_walk *walk, u64 index,
		    const struct pmm_sighting *seen)
{
	return pmm_sample_level(seen->anon ? seen->salt : walk->file.hash,
				index);
}

bool pmm_probe_is_sampled(const struct pmm_walk *walk, unsigned long address,
			  const struct pmm_sighting *seen)
{
	return level_at(walk, pmm_walk_index(walk, address), seen) >=
	       walk->samples->shift;
}

static void find_file_page(struct pmm_walk *walk, struct pmm_probe *probe,
			   u64 index, const struct pmm_sighting *seen)
{
	struct pmm_samples *samples = walk->samples;
	struct pmm_mark mark = { .class = PMM_CACHE_PAGE,
				 .origin = PMM_PERHAPS_OLD };

	if (pmm_is_shmem(walk->vma->vm_file->f_mapping->host))
		mark.class = PMM_SHMEM_PAGE;
	/* Once it is mapped, nothing tells whether it had been evicted. */
	else if (samples->was_at_limit && !seen->foreign)
		mark.origin = PMM_EVICTED;
	if (samples->arming)
		mark.origin = PMM_OLD;
	pmm_probe_void(samples, probe);
	if (level_at(walk, index, seen) >= samples->shift)
		point_at(samples, probe,
			 pmm_files_page(&samples->files, &samples->pages,
					&walk->file, index, mark));
}

static void follow_file(struct pmm_walk *walk, struct pmm_probe *probe,
			u64 index, const struct pmm_sighting *seen)
{
	struct pmm_samples *samples = walk->samples;
	struct file *file = walk->vma->vm_file;
	struct pmm_loan loan = {};

	if (!is_file_page_at(walk, pmm_probe_page(samples, probe), index))
		find_file_page(walk, probe, index, seen);
	if (probe->page == PMM_NO_ID)
		return;
	/* Programs use little of their libraries, and have mapped what they use. */
	if (seen->foreign && !(walk->vma->vm_flags & VM_MAYSHARE))
		loan = (struct pmm_loan){ .borrowed = true,
					  .old = samples->arming };
	else if (seen->foreign)
		loan = pmm_loan_of(samples, file->f_mapping,
				   file->f_mode & FMODE_WRITE);
	pmm_samples_borrow(samples, probe->page, loan);
}

/* The probe's page is in another place now. Or was it freed and replaced? */
static bool has_moved(const struct pmm_walk *walk,
		      const struct pmm_probe *probe,
		      const struct pmm_sighting *seen)
{
	/* A new page is young, and small unless the old one was huge too. */
	if (probe->was_swapped || seen->entry != PMM_ENTRY_YOUNG ||
	    !seen->exclusive || seen->swap_cached)
		return true;
	/* NUMA balancing moves a page at the moment when it is touched. */
	if (probe->node != (seen->node & NODE_MASK))
		return true;
	if (seen->huge_bytes &&
	    !(pmm_page(&walk->samples->pages, probe->page)->flags &
	      PMM_PAGE_HUGE))
		return true;
	/* It may have gone to swap and come back between two looks. */
	return pmm_has_swap_entries(walk->space->mm);
}

/* With the level, so that a page whose salt has changed does not find its old self. */
static u64 key_of(const struct pmm_sighting *seen, u64 index, u32 level)
{
	return pmm_mix(pmm_mix(seen->place) + index * (PMM_MAX_SHIFT + 1) +
		       level) &
	       ~PMM_KEY_FILE;
}

/* Whether a write has made a copy of @page, which read the original. */
static bool is_copy(const struct pmm_page *page,
		    const struct pmm_sighting *seen)
{
	return seen->exclusive &&
	       page->users > 1 + !!(page->flags & PMM_PAGE_QUEUED);
}

/*
 * The page at the probe now has another salt, so other addresses sample it and its
 * neighbours. If it is the old page or a copy, the old one has had its last use.
 */
static void hand_over(struct pmm_walk *walk, struct pmm_probe *probe,
		      struct pmm_reference *reference,
		      const struct pmm_sighting *seen)
{
	struct pmm_page *page = pmm_probe_page(walk->samples, probe);

	walk->space->fresh_passes = 0;
	if (page->key != key_of(seen, reference->index, page->level) &&
	    !probe->was_swapped && !is_copy(page, seen))
		return;
	reference->page = probe->page;
	pmm_samples_refer(walk->samples, reference);
}

static void follow_anon(struct pmm_walk *walk, struct pmm_probe *probe,
			struct pmm_reference *reference,
			const struct pmm_sighting *seen)
{
	u64 index = reference->index;
	struct pmm_samples *samples = walk->samples;
	struct pmm_page *page = pmm_probe_page(samples, probe);
	struct pmm_mark mark = {};
	u32 id, level;
	u64 key;

	/* MADV_FREE frees a page, and the next write makes a new one. */
	if (page &&
	    !(page->flags & PMM_PAGE_DISCARDABLE) == seen->discardable) {
		pmm_probe_void(samples, probe);
		page = NULL;
	}
	if (samples->arming && !seen->discardable)
		mark.origin = PMM_OLD;
	if (page && (probe->was_empty || pmm_page_is_file(page)))
		page = NULL;
	/* A swap entry only hints at where its page was made. */
	level = page && seen->entry == PMM_ENTRY_SWAPPED ?
			page->level :
			level_at(walk, index, seen);
	key = key_of(seen, index, level);
	if (page && page->key == key)
		return;
	if (page && page->level != level) {
		hand_over(walk, probe, reference, seen);
		page = NULL;
	}
	if (!page)
		pmm_probe_void(samples, probe);
	if (level < samples->shift)
		return;

	id = pmm_pages_find(&samples->pages, key);
	if (id == PMM_NO_ID && page) {
		if (is_copy(page, seen)) {
			reference->page = probe->page;
			pmm_samples_refer(samples, reference);
		} else if (has_moved(walk, probe, seen)) {
			pmm_pages_rekey(&samples->pages, probe->page, key);
			return;
		}
	}
	if (id == PMM_NO_ID)
		id = pmm_pages_add(&samples->pages, key, level, mark);
	point_at(samples, probe, id);
}

static void follow(struct pmm_walk *walk, struct pmm_probe *probe,
		   struct pmm_reference *reference,
		   const struct pmm_sighting *seen)
{
	u64 index = reference->index;
	struct pmm_samples *samples = walk->samples;

	if (seen->entry == PMM_ENTRY_CHANGING)
		return;
	if (seen->entry == PMM_ENTRY_EMPTY) {
		/* An evicted file page will come back to the same address. */
		if (!is_file_page_at(walk, pmm_probe_page(samples, probe),
				     index))
			pmm_probe_void(samples, probe);
	} else if (pmm_walk_leaves_out(walk, seen)) {
		pmm_probe_void(samples, probe);
	} else if (seen->anon) {
		follow_anon(walk, probe, reference, seen);
	} else {
		follow_file(walk, probe, index, seen);
	}
	if (seen->entry >= PMM_ENTRY_OLD)
		probe->node = seen->node;
	probe->was_empty = false;
	probe->was_swapped = seen->entry == PMM_ENTRY_SWAPPED;
}

static struct pmm_reference reference_at(const struct pmm_walk *walk,
					 unsigned long address)
{
	return (struct pmm_reference){
		.address = address,
		.mapping_start = walk->vma->vm_start,
		.mapping_end = walk->vma->vm_end,
		.index = pmm_walk_index(walk, address),
		.pid = walk->space->pid,
	};
}

static u8 flags_of(const struct pmm_sighting *seen)
{
	return (seen->dirty ? PATHMM_TRACE_DIRTY : 0) |
	       (seen->huge_bytes ? PATHMM_TRACE_HUGE : 0);
}

/* On x86 a fault maps its neighbours too, as if they had been used. */
static void count_prefaulted(struct pmm_walk *walk, const struct pmm_page *page)
{
	/* While the rate is rising, half of the probes are new to old mappings. */
	u32 shift = walk->samples->shift + walk->space->behind;

	if (IS_ENABLED(CONFIG_X86_64) && !walk->samples->arming &&
	    page->level >= shift)
		walk->samples->prefaulted += BIT_ULL(shift);
}

/*
 * The bit of a huge page counts for all of its parts, for good. So it waits while the
 * page may be about to be split: just after the attach, and just after khugepaged has
 * made the page, which sets the bit.
 */
static bool awaits_split(const struct pmm_walk *walk,
			 const struct pmm_page *page,
			 const struct pmm_sighting *seen)
{
	return seen->huge_bytes == PMD_SIZE && seen->anon &&
	       (walk->samples->splits.settling ||
		(seen->exclusive && page->flags & PMM_PAGE_WAS_SMALL));
}

bool pmm_probe_visit(struct pmm_walk *walk, struct pmm_probe *probe,
		     unsigned long address, struct pmm_sighting *seen)
{
	struct pmm_reference reference = reference_at(walk, address);
	bool was_mapped = probe->page != PMM_NO_ID && !probe->was_empty;
	struct pmm_samples *samples = walk->samples;
	bool was_swapped = probe->was_swapped;
	struct pmm_page *page;

	pmm_walk_take(walk, address, seen);
	follow(walk, probe, &reference, seen);
	page = pmm_probe_page(samples, probe);
	if (!page || seen->entry < PMM_ENTRY_SWAPPED)
		return false;

	page->flags &= ~(PMM_PAGE_HUGE | PMM_PAGE_LAZY | PMM_PAGE_DISCARDABLE);
	page->flags |= (seen->huge_bytes ? PMM_PAGE_HUGE : 0) |
		       (seen->lazy ? PMM_PAGE_LAZY : 0) |
		       (seen->discardable ? PMM_PAGE_DISCARDABLE : 0) |
		       (walk->space->runs_guest ? PMM_PAGE_UNSEEN : 0);
	if (seen->exclusive && !seen->huge_bytes)
		page->flags |= PMM_PAGE_WAS_SMALL;
	page->split = seen->split;
	walk->space->has_huge |= seen->anon && seen->huge_bytes == PMD_SIZE;
	/* Back from swap, it was touched, even if reclaim has had the bit. */
	if (seen->entry < (was_swapped ? PMM_ENTRY_OLD : PMM_ENTRY_YOUNG) ||
	    seen->discardable)
		return false;
	if (awaits_split(walk, page, seen))
		return true;
	if (!seen->anon && !was_mapped)
		count_prefaulted(walk, page);
	reference.page = probe->page;
	reference.flags = flags_of(seen) |
			  (was_swapped ? PATHMM_TRACE_SWAPPED_IN : 0);
	pmm_samples_refer(samples, &reference);
	return true;
}

void pmm_probe_share(struct pmm_walk *walk, struct pmm_probe *probe,
		     unsigned long address, const struct pmm_sighting *seen)
{
	struct pmm_reference reference = reference_at(walk, address);
	struct pmm_page *page = pmm_probe_page(walk->samples, probe);

	/* A collapse has moved it. Later, it would pass for a new page. */
	if (page && seen->exclusive && !(page->flags & PMM_PAGE_HUGE)) {
		struct pmm_sighting part = *seen;
		u64 within = (seen->huge_bytes >> PAGE_SHIFT) - 1;

		part.place = (seen->place & ~within) +
			     (address >> PAGE_SHIFT & within);
		follow(walk, probe, &reference, &part);
		page = pmm_probe_page(walk->samples, probe);
	}
	if (!page)
		return;
	page->flags |= PMM_PAGE_HUGE;
	page->split = seen->split;
	if (awaits_split(walk, page, seen))
		return;
	reference.page = probe->page;
	reference.flags = flags_of(seen);
	pmm_samples_refer(walk->samples, &reference);
}
