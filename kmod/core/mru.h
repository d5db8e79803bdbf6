/* SPDX-License-Identifier: GPL-2.0 */
/* An MRU stack. The victim is the page on top, so a touch swaps two pages. */
#ifndef PATHMM_CORE_MRU_H
#define PATHMM_CORE_MRU_H

#include "base.h"

/**
 * struct pmm_mru - the stack; the owner provides both arrays, zeroes the rest
 * @depths: by page number, 0 for a page that is not in it. Stacks that have no
 *	page in common may share the array.
 * @holes: a heap of the depths that freed pages left; room for @size
 * @nr_holes: their number
 * @size: pages and holes
 * @top: the page touched last
 */
struct pmm_mru {
	u32 *depths;
	u32 *holes;
	u32 nr_holes;
	u32 size;
	u32 top;
};

/* Returns the fewest frames with which it hits, or 0 for a first touch. */
u32 pmm_mru_touch(struct pmm_mru *stack, u32 page);
void pmm_mru_free(struct pmm_mru *stack, u32 page);

#endif
