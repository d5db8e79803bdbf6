// SPDX-License-Identifier: GPL-2.0
#include "mru.h"

static void add_hole(struct pmm_mru *stack, u32 depth)
{
	u32 at = stack->nr_holes++;

	for (; at && stack->holes[(at - 1) / 2] > depth; at = (at - 1) / 2)
		stack->holes[at] = stack->holes[(at - 1) / 2];
	stack->holes[at] = depth;
}

static u32 take_top_hole(struct pmm_mru *stack)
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

u32 pmm_mru_touch(struct pmm_mru *stack, u32 page)
{
	u32 depth = stack->depths[page], vacant;

	if (stack->nr_holes && (!depth || stack->holes[0] < depth)) {
		vacant = take_top_hole(stack);
		if (depth)
			add_hole(stack, depth);
	} else {
		vacant = depth ? depth : ++stack->size;
	}
	if (vacant != 1)
		stack->depths[stack->top] = vacant;
	stack->depths[page] = 1;
	stack->top = page;
	return depth;
}

void pmm_mru_free(struct pmm_mru *stack, u32 page)
{
	if (!stack->depths[page])
		return;
	add_hole(stack, stack->depths[page]);
	stack->depths[page] = 0;
}
