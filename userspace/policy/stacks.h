/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Stacks that grow as needed, for pages numbered densely from 0. A touch
 * returns the fewest frames with which it hits, or 0 for a first touch.
 * All zeroes is an empty stack.
 */
#ifndef PATHMM_POLICY_STACKS_H
#define PATHMM_POLICY_STACKS_H

#include "base/support.h"
#include "core/mru.h"
#include "core/stack.h"

struct lru_stack {
	struct pmm_stack core;
	u32 *slots;
	size_t capacity;
};

/* Makes the next touch possible, of any page up to @page. */
void lru_stack_prepare(struct lru_stack *stack, u32 page);

static inline struct pmm_reuse lru_stack_touch(struct lru_stack *stack,
					       u32 page)
{
	if (page >= stack->capacity || pmm_stack_full(&stack->core))
		lru_stack_prepare(stack, page);
	return pmm_stack_touch(&stack->core, &stack->slots[page]);
}

static inline void lru_stack_prefetch(const struct lru_stack *stack, u32 page)
{
	if (page < stack->capacity)
		__builtin_prefetch(&stack->slots[page], 1);
}

/* What touching @page, which is in the stack, would return. */
static inline u64 lru_stack_depth(const struct lru_stack *stack, u32 page)
{
	return pmm_stack_depth(&stack->core, stack->slots[page]);
}

void lru_stack_free(struct lru_stack *stack, u32 page);
void lru_stack_forget(struct lru_stack *stack, u32 page);
void lru_stack_set_shift(struct lru_stack *stack, u32 shift);
void lru_stack_destroy(struct lru_stack *stack);

struct mru_stack {
	struct pmm_mru core;
	size_t capacity, hole_capacity;
};

u32 mru_stack_touch(struct mru_stack *stack, u32 page);
void mru_stack_free(struct mru_stack *stack, u32 page);
void mru_stack_destroy(struct mru_stack *stack);

#endif
