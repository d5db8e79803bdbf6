// SPDX-License-Identifier: GPL-2.0
/*
 * A file page is named by file and offset. An anonymous page has no name that
 * lasts through swap, migration and copy-on-write, so it is followed from one
 * look to the next by the probes that map it.
 */
#include <linux/mmu_notifier.h>

#include "log.h"
#include "probe.h"
#include "uapi/pathmm_trace.h"

/* Leaves room in &pmm_page.users for queued references. */
#define MAX_MAPPINGS (U16_MAX / 2)

void pmm_probe_void(struct pmm_tracker *tracker, struct pmm_probe *probe)
{
	if (probe->page == PMM_NO_ID)
		return;
	pmm_log_put_page(tracker, probe->page);
	probe->page = PMM_NO_ID;
	tracker->nr_probes--;
}

static void point_at(struct pmm_tracker *tracker, struct pmm_probe *probe,
		     u32 id)
{
	struct pmm_page *page;

	if (id == PMM_NO_ID) {
		pmm_tracker_drop(tracker, 1);
		pmm_probe_void(tracker, probe);
		return;
	}
	page = pmm_page(&tracker->pages, id);
	if (page->users >= MAX_MAPPINGS) {
		pmm_probe_void(tracker, probe);
		return;
	}
	page->users++;
	pmm_probe_void(tracker, probe);
	probe->page = id;
	tracker->nr_probes++;
}

static struct pmm_page *live_page(struct pmm_tracker *tracker,
				  const struct pmm_probe *probe)
{
	struct pmm_page *page;

	if (probe->page == PMM_NO_ID)
		return NULL;
	page = pmm_page(&tracker->pages, probe->page);
	return page->flags & PMM_PAGE_LIVE ? page : NULL;
}

static bool is_file_page_at(struct pmm_walk *walk, const struct pmm_page *page,
			    u64 index)
{
	return page && pmm_page_is_file(page) && walk->vma->vm_file &&
	       pmm_key_index(page->key) == index &&
	       pmm_files_of_key(&walk->tracker->files, page->key)->name.hash ==
		       walk->file.hash;
}

/* After a munmap() and an mmap(), a probe may lie on an unsampled page. */
static bool is_sampled(const struct pmm_walk *walk, u64 index)
{
	return pmm_sample_level(walk->salt, index) >=
	       walk->tracker->probe_shift;
}

static void follow_file(struct pmm_walk *walk, struct pmm_probe *probe,
			u64 index)
{
	struct pmm_tracker *tracker = walk->tracker;

	if (is_file_page_at(walk, live_page(tracker, probe), index))
		return;
	pmm_probe_void(tracker, probe);
	if (is_sampled(walk, index))
		point_at(tracker, probe,
			 pmm_files_page(&tracker->files, &tracker->pages,
					&walk->file, index));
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
	if (seen->huge &&
	    !(pmm_page(&walk->tracker->pages, probe->page)->flags &
	      PMM_PAGE_HUGE))
		return true;
	/* It may have gone to swap and come back between two looks. */
	return pmm_has_swap_entries(walk->space->mm);
}

static void follow_anon(struct pmm_walk *walk, struct pmm_probe *probe,
			struct pmm_reference *reference,
			const struct pmm_sighting *seen)
{
	u64 index = reference->index;
	u64 key = pmm_mix(pmm_mix(seen->place) + index) & ~PMM_KEY_FILE;
	struct pmm_tracker *tracker = walk->tracker;
	struct pmm_page *page = live_page(tracker, probe);
	u32 id, level;

	if (page && !probe->was_empty && page->key == key)
		return;
	level = pmm_sample_level(walk->salt, index);
	if (!page || probe->was_empty || pmm_page_is_file(page) ||
	    page->level != level) {
		pmm_probe_void(tracker, probe);
		page = NULL;
	}
	if (level < tracker->probe_shift)
		return;

	id = pmm_pages_find(&tracker->pages, key);
	if (id == PMM_NO_ID && page) {
		bool shared = page->users >
			      1 + !!(page->flags & PMM_PAGE_QUEUED);

		if (shared && seen->exclusive) {
			/* Copy-on-write, which read the original. */
			reference->page = probe->page;
			pmm_log_queue(tracker, reference);
		} else if (has_moved(walk, probe, seen)) {
			pmm_pages_rekey(&tracker->pages, probe->page, key);
			return;
		}
	}
	if (id == PMM_NO_ID)
		id = pmm_pages_add(&tracker->pages, key, level);
	point_at(tracker, probe, id);
}

static void follow(struct pmm_walk *walk, struct pmm_probe *probe,
		   struct pmm_reference *reference,
		   const struct pmm_sighting *seen)
{
	u64 index = reference->index;
	struct pmm_tracker *tracker = walk->tracker;

	if (seen->entry == PMM_ENTRY_CHANGING)
		return;
	if (seen->entry == PMM_ENTRY_EMPTY) {
		/* An evicted file page will come back to the same address. */
		if (!is_file_page_at(walk, live_page(tracker, probe), index))
			pmm_probe_void(tracker, probe);
	} else if (seen->foreign || seen->pinned) {
		pmm_probe_void(tracker, probe);
	} else if (seen->anon) {
		follow_anon(walk, probe, reference, seen);
	} else {
		follow_file(walk, probe, index);
	}
	probe->was_empty = false;
	probe->was_swapped = seen->entry == PMM_ENTRY_SWAPPED;
}

bool pmm_probe_visit(struct pmm_walk *walk, struct pmm_probe *probe,
		     unsigned long address, struct pmm_sighting *seen)
{
	struct pmm_reference reference = {
		.address = address,
		.mapping_start = walk->vma->vm_start,
		.mapping_end = walk->vma->vm_end,
		.index = pmm_walk_index(walk, address),
		.pid = walk->space->pid,
	};
	bool was_swapped = probe->was_swapped;
	struct pmm_page *page;

	pmm_walk_take(walk, address, seen);
	follow(walk, probe, &reference, seen);
	page = live_page(walk->tracker, probe);
	if (!page || seen->entry < PMM_ENTRY_OLD)
		return false;

	page->flags &= ~PMM_PAGE_HUGE;
	page->flags |= seen->huge ? PMM_PAGE_HUGE : 0;
	page->flags |= mm_has_notifiers(walk->space->mm) ? PMM_PAGE_UNSEEN : 0;
	/* Back from swap, it was touched, even if reclaim has had the bit. */
	if (seen->entry != PMM_ENTRY_YOUNG && !was_swapped)
		return false;
	reference.page = probe->page;
	reference.flags = (seen->dirty ? PATHMM_TRACE_DIRTY : 0) |
			  (seen->huge ? PATHMM_TRACE_HUGE : 0) |
			  (was_swapped ? PATHMM_TRACE_SWAPPED_IN : 0);
	return pmm_log_queue(walk->tracker, &reference);
}
