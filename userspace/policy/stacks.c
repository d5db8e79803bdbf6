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

u32 mru_stack_touch(struct mru_stack *stack, u32 page)
{
	RESERVE(stack->core.depths, stack->capacity, page + 1UL);
	return pmm_mru_touch(&stack->core, page);
}

void mru_stack_free(struct mru_stack *stack, u32 page)
{
	if (page >= stack->capacity)
		return;
	RESERVE(stack->core.holes, stack->hole_capacity,
		stack->core.nr_holes + 1UL);
	pmm_mru_free(&stack->core, page);
}

void mru_stack_destroy(struct mru_stack *stack)
{
	free(stack->core.depths);
	free(stack->core.holes);
}
