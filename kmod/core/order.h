/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Guesses the order of the references that one scan found.
 *
 * Any fixed order biases some workload. A random one is exact for independent
 * references but smears a loop's cliff; deepest first is exact for a loop but
 * overstates the misses of independent references. So pages that lay together
 * in the stack, as a loop's do, go deepest first, and such runs are shuffled.
 */
#ifndef PATHMM_CORE_ORDER_H
#define PATHMM_CORE_ORDER_H

#include "stack.h"

#define PMM_ORDER_MAX 4096

/**
 * struct pmm_order - work space
 * @slots: in: each reference's page's slot in the stack, or PMM_NO_SLOT
 * @sequence: out: indexes into @slots, earliest first
 * @sorted: private
 * @runs: private
 * @seed: any value; advances with each call
 */
struct pmm_order {
	u32 slots[PMM_ORDER_MAX];
	u16 sequence[PMM_ORDER_MAX];
	u64 sorted[PMM_ORDER_MAX];
	u16 runs[PMM_ORDER_MAX];
	u64 seed;
};

void pmm_order_guess(struct pmm_order *order, u32 count,
		     const struct pmm_stack *stack);

#endif
