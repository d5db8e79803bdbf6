/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of kmod/core share. */
#ifndef PATHMM_UNIT_CORE_H
#define PATHMM_UNIT_CORE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <cmocka.h>

#include "core/stack.h"

static inline u32 random_below(u64 *seed, u32 limit)
{
	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*seed >> 32) * limit >> 32;
}

/* A stack of pages numbered from 0, repacked as soon as it must be. */
struct paged_stack {
	struct pmm_stack core;
	u32 *slots;
	u32 pages;
};

static inline void paged_init(struct paged_stack *stack, u32 pages, u32 shift)
{
	pmm_stack_init(&stack->core, calloc(1, pmm_stack_bytes(1)), 1, shift);
	stack->slots = malloc(pages * sizeof(u32));
	memset(stack->slots, 0xff, pages * sizeof(u32));
	stack->pages = pages;
}

static inline void paged_exit(struct paged_stack *stack)
{
	free(stack->core.used);
	free(stack->slots);
}

static inline struct pmm_reuse paged_touch(struct paged_stack *stack, u32 page)
{
	if (pmm_stack_full(&stack->core)) {
		struct pmm_stack old;
		u32 slots;

		pmm_stack_trim(&stack->core);
		old = stack->core;
		slots = 3 * old.nr_used + 1;
		pmm_stack_init(&stack->core, calloc(1, pmm_stack_bytes(slots)),
			       slots, old.shift);
		pmm_stack_repack(&stack->core, &old);
		for (u32 i = 0; i < stack->pages; i++)
			if (stack->slots[i] != PMM_NO_SLOT)
				stack->slots[i] =
					pmm_stack_below(&old, stack->slots[i]);
		free(old.used);
	}
	return pmm_stack_touch(&stack->core, &stack->slots[page]);
}

#endif
