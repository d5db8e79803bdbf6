// SPDX-License-Identifier: GPL-2.0
#include "stacks.h"

/* A longer time line is repacked less often, but fits the caches less well. */
#define SLOTS_PER_PAGE 4
#define MIN_SLOTS 4096

static void repack(struct lru_stack *stack)
{
	struct pmm_stack old = stack->core;
	u64 pages = pmm_max(old.nr_used, stack->capacity / 2);
	u32 slots = pmm_min(SLOTS_PER_PAGE * pages + MIN_SLOTS,
			    PMM_STACK_MAX_SLOTS);

	pmm_stack_init(&stack->core, must_alloc(1, pmm_stack_bytes(slots)),
		       slots, old.shift);
	if (!old.used)
		return;
	pmm_stack_trim(&old);
	pmm_stack_repack(&stack->core, &old);
	for (size_t i = 0; i < stack->capacity; i++)
		if (stack->slots[i] != PMM_NO_SLOT)
			stack->slots[i] =
				pmm_stack_below(&old, stack->slots[i]);
	free(old.used);
}

void lru_stack_prepare(struct lru_stack *stack, u32 page)
{
	size_t known = stack->capacity;

	RESERVE(stack->slots, stack->capacity, page + 1UL);
	while (known < stack->capacity)
		stack->slots[known++] = PMM_NO_SLOT;
	if (pmm_stack_full(&stack->core))
		repack(stack);
}

void lru_stack_free(struct lru_stack *stack, u32 page)
{
	if (page < stack->capacity)
		pmm_stack_free(&stack->core, &stack->slots[page]);
}

void lru_stack_forget(struct lru_stack *stack, u32 page)
{
	if (page < stack->capacity)
		pmm_stack_forget(&stack->core, &stack->slots[page]);
}

void lru_stack_set_shift(struct lru_stack *stack, u32 shift)
{
	lru_stack_prepare(stack, 0);
	pmm_stack_set_shift(&stack->core, shift);
}

void lru_stack_destroy(struct lru_stack *stack)
{
	free(stack->core.used);
	free(stack->slots);
}

static void add_hole(struct mru_stack *stack, u32 depth)
{
	size_t at = stack->nr_holes++;

	RESERVE(stack->holes, stack->hole_capacity, stack->nr_holes);
	for (; at && stack->holes[(at - 1) / 2] > depth; at = (at - 1) / 2)
		stack->holes[at] = stack->holes[(at - 1) / 2];
	stack->holes[at] = depth;
}

static u32 take_top_hole(struct mru_stack *stack)
{
	u32 *holes = stack->holes;
	u32 top = holes[0], last = holes[--stack->nr_holes];
	size_t at = 0;

	for (size_t child = 1; child < stack->nr_holes; child = 2 * at + 1) {
		child += child + 1 < stack->nr_holes &&
			 holes[child + 1] < holes[child];
		if (holes[child] >= last)
			break;
		holes[at] = holes[child];
		at = child;
	}
	holes[at] = last;
	return top;
}

u32 mru_stack_touch(struct mru_stack *stack, u32 page)
{
	u32 depth, vacant;

	RESERVE(stack->depths, stack->capacity, page + 1UL);
	depth = stack->depths[page];
	if (stack->nr_holes && (!depth || stack->holes[0] < depth)) {
		vacant = take_top_hole(stack);
		if (depth)
			add_hole(stack, depth);
	} else {
		vacant = depth ?: ++stack->size;
	}
	if (vacant != 1)
		stack->depths[stack->top] = vacant;
	stack->depths[page] = 1;
	stack->top = page;
	return depth;
}

void mru_stack_free(struct mru_stack *stack, u32 page)
{
	if (page >= stack->capacity || !stack->depths[page])
		return;
	add_hole(stack, stack->depths[page]);
	stack->depths[page] = 0;
}

void mru_stack_destroy(struct mru_stack *stack)
{
	free(stack->depths);
	free(stack->holes);
}
