// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "core/order.h"
#include "log.h"
#include "memory.h"
#include "trace.h"
#include "watch.h"

#define MIN_STACK_SLOTS 4096U
/* No limit that could be set reaches this deep, in machines' worth. */
#define MAX_DEPTH_IN_RAMS 4

/* Scratch memory under pmm_lock; empty whenever that is free. */
static struct queue {
	struct pmm_reference references[PMM_ORDER_MAX];
	struct pmm_order order;
	u32 count;
} * queue;

int pmm_log_init(void)
{
	queue = pmm_alloc(sizeof(*queue));
	return queue ? 0 : -ENOMEM;
}

void pmm_log_exit(void)
{
	kvfree(queue);
}

void pmm_log_remove_page(struct pmm_tracker *tracker, u32 id, int how)
{
	struct pmm_page *page = pmm_page(&tracker->pages, id);
	u32 slot = page->slot;

	if (slot != PMM_NO_SLOT) {
		pmm_trace_removal(tracker, id, how);
		pmm_watch_remove(tracker, id);
		pmm_subset_remove(&tracker->streamed, slot);
		if (how == PATHMM_TRACE_FREE)
			pmm_stack_free(&tracker->stack, &slot);
		else
			pmm_stack_forget(&tracker->stack, &slot);
		page->slot = slot;
	}
	pmm_buffer_remove(&tracker->path.pab, id);
	pmm_buffer_remove(&tracker->path.filter, id);
	pmm_pages_unlist(&tracker->pages, id);
	if (pmm_page_is_file(page))
		pmm_files_put_page(&tracker->files, page->key);
	if (!page->users)
		pmm_pages_release(&tracker->pages, id);
}

void pmm_log_put_page(struct pmm_tracker *tracker, u32 id)
{
	struct pmm_page *page = pmm_page(&tracker->pages, id);

	if (--page->users)
		return;
	if (!(page->flags & PMM_PAGE_LIVE))
		pmm_pages_release(&tracker->pages, id);
	/* A file's page outlives its mappings; an anonymous one does not. */
	else if (!pmm_page_is_file(page) || page->slot == PMM_NO_SLOT)
		pmm_log_remove_page(tracker, id, PATHMM_TRACE_FREE);
}

/* Or else a stream through endless files would ruin the sampling rate. */
static void forget_deepest(struct pmm_tracker *tracker)
{
	u64 limit = MAX_DEPTH_IN_RAMS * totalram_pages();

	if (pmm_stack_depth(&tracker->stack, 0) <= limit)
		return;
	for (u32 id = 0; id < tracker->pages.end; id++) {
		struct pmm_page *page = pmm_page(&tracker->pages, id);

		if (page->slot != PMM_NO_SLOT && !page->users &&
		    pmm_stack_depth(&tracker->stack, page->slot) > limit)
			pmm_log_remove_page(tracker, id, PATHMM_TRACE_FORGET);
		pmm_relax(id);
	}
}

static bool repack_stack(struct pmm_tracker *tracker)
{
	struct pmm_stack old, old_streamed;
	u32 slots;

	forget_deepest(tracker);
	pmm_stack_trim(&tracker->stack);
	old = tracker->stack;
	old_streamed = tracker->streamed;
	/* As many references as there are pages to visit pay for the visit. */
	slots = max(old.nr_used + tracker->pages.end + 1, MIN_STACK_SLOTS);
	if (!pmm_tracker_new_stack(tracker, slots, old.shift))
		return false;

	pmm_stack_repack(&tracker->stack, &old);
	for (u32 id = 0; id < tracker->pages.end; id++) {
		struct pmm_page *page = pmm_page(&tracker->pages, id);
		bool streamed = pmm_subset_remove(&old_streamed, page->slot);

		if (page->slot != PMM_NO_SLOT)
			page->slot = pmm_stack_below(&old, page->slot);
		if (streamed)
			pmm_subset_add(&tracker->streamed, &tracker->stack,
				       page->slot);
		pmm_relax(id);
	}
	kvfree(old.used);
	return true;
}

/*
 * Linux gives up a page that read() or write() has used once before it swaps
 * anything out, so such pages add nothing to an anonymous page's depth.
 */
static struct pmm_reuse move_to_top(struct pmm_tracker *tracker,
				    const struct pmm_reference *reference)
{
	struct pmm_page *page = pmm_page(&tracker->pages, reference->page);
	struct pmm_stack *streamed = &tracker->streamed;
	u32 slot = page->slot;
	bool once = slot == PMM_NO_SLOT;
	struct pmm_reuse reuse;
	u64 yielding = 0;

	if (!pmm_page_is_file(page))
		yielding = pmm_subset_depth(streamed, &tracker->stack, slot);
	/* A page may take several short calls to get through. */
	else if (pmm_subset_remove(streamed, slot))
		once = reference->page == tracker->last_streamed;
	reuse = pmm_stack_touch(&tracker->stack, &slot);
	reuse.distance -= yielding;
	page->slot = slot;
	if (once && reference->to_disk && !tracker->options.count_streams) {
		pmm_subset_add(streamed, &tracker->stack, slot);
		tracker->last_streamed = reference->page;
	}
	return reuse;
}

static void touch(struct pmm_tracker *tracker,
		  const struct pmm_reference *reference)
{
	struct pmm_page *page = pmm_page(&tracker->pages, reference->page);
	struct pmm_stack *stack = &tracker->stack;
	enum pmm_kind kind = pmm_page_is_file(page) ? PMM_FILE : PMM_ANON;
	struct pmm_reuse reuse;
	u32 slot = page->slot;

	if (reference->flags & PATHMM_TRACE_SYSCALL) {
		tracker->tally.ordered++;
	} else {
		tracker->tally.unordered++;
		tracker->tally.repeated +=
			slot >= stack->marks[PMM_MARK_LAST_SCAN] &&
			slot < stack->marks[PMM_MARK_SCAN];
	}
	reuse = move_to_top(tracker, reference);
	if (tracker->burst.phase != PMM_BURST_OFF)
		pmm_burst_count(&tracker->burst, reuse, kind);
	else if (!tracker->uncounted)
		pmm_curve_count(pmm_history_open(&tracker->history), reuse,
				kind);
	pmm_watch_touch(tracker, reference, reuse.distance);
	if (tracker->trace)
		pmm_trace_access(tracker, reference, !reuse.distance);
}

static void drain_pal(struct pmm_tracker *tracker)
{
	struct pmm_pal *pal = &tracker->path.pal;

	for (u32 i = 0; i < pal->count; i++) {
		if (pmm_stack_full(&tracker->stack) && !repack_stack(tracker)) {
			pmm_tracker_drop(tracker, pal->count - i);
			break;
		}
		touch(tracker, &queue->references[pal->entries[i]]);
	}
	pal->count = 0;
}

static void pass_through_path(struct pmm_tracker *tracker, u32 position)
{
	u32 id = queue->references[position].page;

	/*
	 * A hit must not refresh the PAB. If it did, a hot page would stay
	 * there, unlogged, while it sank to the bottom of the stack.
	 */
	if (!(pmm_page(&tracker->pages, id)->flags & PMM_PAGE_LIVE) ||
	    pmm_log_in_pab(tracker, id))
		return;
	if (pmm_path_access(&tracker->path, id, position) == PMM_PATH_PAL_FULL)
		drain_pal(tracker);
}

void pmm_log_flush(struct pmm_tracker *tracker)
{
	struct pmm_order *order = &queue->order;
	u32 count = queue->count;
	bool in_order;

	if (!count)
		return;
	in_order = queue->references[0].flags & PATHMM_TRACE_SYSCALL;
	if (!in_order) {
		for (u32 i = 0; i < count; i++)
			order->slots[i] = pmm_page(&tracker->pages,
						   queue->references[i].page)
						  ->slot;
		pmm_order_guess(order, count, &tracker->stack);
	}
	for (u32 i = 0; i < count; i++)
		pass_through_path(tracker, in_order ? i : order->sequence[i]);
	drain_pal(tracker);

	for (u32 i = 0; i < count; i++) {
		u32 id = queue->references[i].page;

		pmm_page(&tracker->pages, id)->flags &= ~PMM_PAGE_QUEUED;
		pmm_log_put_page(tracker, id);
	}
	queue->count = 0;
}

u32 pmm_log_queued(void)
{
	return queue->count;
}

void pmm_log_reserve(struct pmm_tracker *tracker, u32 count)
{
	if (queue->count + count > PMM_ORDER_MAX)
		pmm_log_flush(tracker);
	pmm_pages_reserve(&tracker->pages, count);
}

bool pmm_log_queue(struct pmm_tracker *tracker,
		   const struct pmm_reference *reference)
{
	struct pmm_page *page = pmm_page(&tracker->pages, reference->page);

	if (tracker->arming || page->level < tracker->stack.shift)
		return false;
	/* Another process's mapping of it has been seen in this scan. */
	if (page->flags & PMM_PAGE_QUEUED &&
	    !(reference->flags & PATHMM_TRACE_SYSCALL))
		return true;
	if (queue->count == PMM_ORDER_MAX || page->users == U16_MAX) {
		pmm_tracker_drop(tracker, 1);
		return false;
	}
	page->flags |= PMM_PAGE_QUEUED;
	page->users++;
	queue->references[queue->count++] = *reference;
	return true;
}
