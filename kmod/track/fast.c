// SPDX-License-Identifier: GPL-2.0
#include "../core/order.h"
#include "../source/memory.h"
#include "fast.h"

#define MIN_STACK_SLOTS 4096U
/* The PAB hides order, so it may cover only this part of the active pages. */
#define ACTIVE_PAGES_PER_PAB_ENTRY 64

/* Marks in the stack: where this scan began, and the one before. */
enum {
	SCAN,
	LAST_SCAN
};

/* Scratch memory under pmm_lock; empty whenever that is free. */
static struct queue {
	struct pmm_reference references[PMM_ORDER_MAX];
	struct pmm_order order;
	u32 count;
} * queue;

int pmm_fast_init_queue(void)
{
	queue = pmm_alloc(sizeof(*queue));
	return queue ? 0 : -ENOMEM;
}

void pmm_fast_exit_queue(void)
{
	kvfree(queue);
}

static struct pmm_page *page_of(const struct pmm_fast *fast, u32 id)
{
	return pmm_page(&fast->samples->pages, id);
}

static size_t path_bytes(const struct pmm_options *options)
{
	return ((size_t)options->pab + options->filter + options->pal) *
	       sizeof(u64);
}

/* Replaces stack and subset by empty ones, whose memory is at ->stack.used. */
static bool new_stack(struct pmm_fast *fast, u32 slots, u32 shift)
{
	size_t bytes = ALIGN(pmm_stack_bytes(slots), sizeof(u64));
	void *memory = pmm_alloc(2 * bytes);

	if (!memory)
		return false;
	pmm_stack_init(&fast->stack, memory, slots, shift);
	pmm_stack_init(&fast->streamed, memory + bytes, slots, shift);
	return true;
}

int pmm_fast_init(struct pmm_fast *fast, struct pmm_samples *samples,
		  const struct pmm_options *options, u32 shift)
{
	fast->samples = samples;
	fast->options = options;
	fast->path_memory = pmm_alloc(path_bytes(options));
	fast->watch = pmm_watch_create(samples, &fast->stack, shift);
	if (!fast->path_memory || !fast->watch ||
	    !new_stack(fast, MIN_STACK_SLOTS, shift))
		return -ENOMEM;
	fast->path.pal.entries =
		fast->path_memory + options->pab + options->filter;
	fast->path.pal.capacity = options->pal;
	pmm_buffer_init(&fast->path.pab, fast->path_memory, 0, 1);
	pmm_buffer_init(&fast->path.filter, fast->path_memory, 0, 1);
	return 0;
}

void pmm_fast_exit(struct pmm_fast *fast)
{
	kvfree(fast->path_memory);
	kvfree(fast->watch);
	kvfree(fast->stack.used);
}

size_t pmm_fast_bytes(const struct pmm_fast *fast)
{
	return PAGE_ALIGN(sizeof(*fast->watch)) + path_bytes(fast->options) +
	       2 * pmm_stack_bytes(fast->stack.slots);
}

void pmm_fast_remove(struct pmm_fast *fast, u32 id, int how)
{
	struct pmm_page *page = page_of(fast, id);
	u32 slot = page->slot;

	if (slot != PMM_NO_SLOT) {
		pmm_trace_removal(fast->trace, id, how);
		pmm_watch_remove(fast->watch, id);
		pmm_subset_remove(&fast->streamed, slot);
		if (how == PATHMM_TRACE_FREE)
			pmm_stack_free(&fast->stack, &slot);
		else
			pmm_stack_forget(&fast->stack, &slot);
		page->slot = slot;
	}
	pmm_buffer_remove(&fast->path.pab, id);
	pmm_buffer_remove(&fast->path.filter, id);
}

static bool repack_stack(struct pmm_fast *fast)
{
	struct pmm_stack old, old_streamed;

	pmm_stack_trim(&fast->stack);
	old = fast->stack;
	old_streamed = fast->streamed;
	/* As many references as there are pages to visit pay for the visit. */
	if (!new_stack(fast,
		       max(old.nr_used + fast->samples->pages.live + 1,
			   MIN_STACK_SLOTS),
		       old.shift))
		return false;

	pmm_stack_repack(&fast->stack, &old);
	pmm_for_each_page(id, &fast->samples->pages) {
		struct pmm_page *page = page_of(fast, id);
		bool streamed = pmm_subset_remove(&old_streamed, page->slot);

		if (page->slot != PMM_NO_SLOT)
			page->slot = pmm_stack_below(&old, page->slot);
		if (streamed)
			pmm_subset_add(&fast->streamed, &fast->stack,
				       page->slot);
	}
	kvfree(old.used);
	return true;
}

/* As in the slow tier, streams add only to the depth of other streams. */
static struct pmm_reuse move_to_top(struct pmm_fast *fast,
				    struct pmm_page *page)
{
	u32 slot = page->slot;
	struct pmm_reuse reuse;
	u64 yielding = 0;

	if (!pmm_subset_remove(&fast->streamed, slot))
		yielding =
			pmm_subset_depth(&fast->streamed, &fast->stack, slot);
	reuse = pmm_stack_touch(&fast->stack, &slot);
	reuse.distance -= yielding;
	page->slot = slot;
	if (page->mark.class == PMM_STREAM_PAGE && !page->mark.cohort)
		pmm_subset_add(&fast->streamed, &fast->stack, slot);
	return reuse;
}

static void touch(struct pmm_fast *fast, const struct pmm_reference *reference)
{
	struct pmm_page *page = page_of(fast, reference->page);
	const u32 *marks = fast->stack.marks;
	bool repeated = page->slot >= marks[LAST_SCAN] &&
			page->slot < marks[SCAN];
	struct pmm_reuse reuse;

	fast->references++;
	fast->repeated += repeated;
	if (page->split)
		fast->to_split_pages[repeated] += BIT_ULL(fast->stack.shift);
	reuse = move_to_top(fast, page);
	if (fast->curve && reuse.distance)
		pmm_curve_count_reuse(fast->curve,
				      pmm_page_is_file(page) ? PMM_FILE :
							       PMM_ANON,
				      reuse, fast->stack.shift);
	pmm_watch_touch(fast->watch, reference, reuse.distance, fast->curve);
	pmm_trace_access(fast->trace, reference, !reuse.distance);
}

static void drain_pal(struct pmm_fast *fast)
{
	struct pmm_pal *pal = &fast->path.pal;

	for (u32 i = 0; i < pal->count; i++) {
		if (pmm_stack_full(&fast->stack) && !repack_stack(fast)) {
			pmm_samples_drop(fast->samples, pal->count - i);
			break;
		}
		touch(fast, &queue->references[pal->entries[i]]);
	}
	pal->count = 0;
}

static void pass_through_path(struct pmm_fast *fast, u32 position)
{
	u32 id = queue->references[position].page;

	/*
	 * A hit must not refresh the PAB. If it did, a hot page would stay
	 * there, unlogged, while it sank to the bottom of the stack.
	 */
	if (!(page_of(fast, id)->flags & PMM_PAGE_LIVE) ||
	    pmm_fast_absorbs(fast, id))
		return;
	if (pmm_path_access(&fast->path, id, position) == PMM_PATH_PAL_FULL)
		drain_pal(fast);
}

void pmm_fast_flush(struct pmm_fast *fast)
{
	struct pmm_order *order = &queue->order;
	u32 count = queue->count;
	bool in_order;

	if (!count)
		return;
	in_order = queue->references[0].flags & PATHMM_TRACE_SYSCALL;
	if (!in_order) {
		for (u32 i = 0; i < count; i++)
			order->slots[i] =
				page_of(fast, queue->references[i].page)->slot;
		pmm_order_guess(order, count, &fast->stack);
	}
	for (u32 i = 0; i < count; i++)
		pass_through_path(fast, in_order ? i : order->sequence[i]);
	drain_pal(fast);

	for (u32 i = 0; i < count; i++) {
		u32 id = queue->references[i].page;

		page_of(fast, id)->flags &= ~PMM_PAGE_QUEUED;
		pmm_samples_put(fast->samples, id);
	}
	queue->count = 0;
}

void pmm_fast_reserve(struct pmm_fast *fast, u32 count)
{
	if (queue->count + count > PMM_ORDER_MAX)
		pmm_fast_flush(fast);
}

void pmm_fast_take(struct pmm_fast *fast, const struct pmm_reference *reference)
{
	struct pmm_page *page = page_of(fast, reference->page);

	if (page->level < fast->stack.shift)
		return;
	/* Another process's mapping of it has been seen in this scan. */
	if (page->flags & PMM_PAGE_QUEUED &&
	    !(reference->flags & PATHMM_TRACE_SYSCALL))
		return;
	if (queue->count == PMM_ORDER_MAX || page->users == U16_MAX) {
		pmm_samples_drop(fast->samples, 1);
		return;
	}
	page->flags |= PMM_PAGE_QUEUED;
	page->users++;
	queue->references[queue->count++] = *reference;
}

void pmm_fast_end_scan(struct pmm_fast *fast, struct pmm_scan_report *report)
{
	struct pmm_stack *stack = &fast->stack;
	u32 start = stack->marks[SCAN];
	u64 touched = pmm_stack_depth(stack, start) -
		      pmm_subset_depth(&fast->streamed, stack, start);
	/* A reference can be held up by the PAB, and its predecessor too. */
	u64 hidden = 2ULL * pmm_buffer_entries(&fast->path.pab) +
		     pmm_buffer_entries(&fast->path.filter);

	if (fast->curve && fast->references)
		pmm_curve_count(fast->curve, PMM_BLURRED,
				touched + (hidden << stack->shift),
				fast->references << stack->shift);
	report->touched = touched >> stack->shift;
	report->repeated = fast->repeated;
	fast->references = 0;
	fast->repeated = 0;
	stack->marks[LAST_SCAN] = start;
	stack->marks[SCAN] = stack->next;
}

void pmm_fast_set_shift(struct pmm_fast *fast, u32 shift)
{
	bool thinner = shift > fast->stack.shift;

	if (shift == fast->stack.shift)
		return;
	pmm_stack_set_shift(&fast->stack, shift);
	pmm_trace_rate(fast->trace, shift);
	if (!thinner)
		return;
	pmm_for_each_page(id, &fast->samples->pages) {
		struct pmm_page *page = page_of(fast, id);

		if (page->slot != PMM_NO_SLOT && page->level < shift)
			pmm_fast_remove(fast, id, PATHMM_TRACE_FORGET);
	}
}

void pmm_fast_fit(struct pmm_fast *fast, u64 active)
{
	const struct pmm_options *options = fast->options;
	struct pmm_path *path = &fast->path;
	u32 now = pmm_buffer_entries(&path->pab);
	u32 pab = pmm_min(options->pab, active / ACTIVE_PAGES_PER_PAB_ENTRY) >>
		  fast->stack.shift;
	u32 filter;

	pab = rounddown(pab, options->ways);
	if (pab >= now && pab <= now + now / 4)
		return;
	filter = pab ? min_t(u64, (u64)options->filter * pab / options->pab,
			     pab / 2) :
		       0;
	pmm_buffer_init(&path->pab, fast->path_memory, pab, options->ways);
	pmm_buffer_init(&path->filter, fast->path_memory + options->pab, filter,
			filter);
}
