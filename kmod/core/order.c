// SPDX-License-Identifier: GPL-2.0
#include "order.h"

/* Neighbours may be this far apart: a loop's order settles over some passes. */
#define RUN_GAP 2

/* Shell sort: the kernel's sort() would cost an indirect call a comparison. */
static void sort_keys(u64 *keys, u32 count)
{
	static const u16 gaps[] = { 1750, 701, 301, 132, 57, 23, 10, 4, 1, 0 };

	for (const u16 *gap = gaps; *gap; gap++) {
		for (u32 i = *gap; i < count; i++) {
			u64 key = keys[i];
			u32 j = i;

			for (; j >= *gap && keys[j - *gap] > key; j -= *gap)
				keys[j] = keys[j - *gap];
			keys[j] = key;
		}
	}
}

static inline bool starts_run(const u64 *sorted, u32 i)
{
	return !i || (sorted[i] >> 32) - (sorted[i - 1] >> 32) > RUN_GAP;
}

void pmm_order_guess(struct pmm_order *order, u32 count,
		     const struct pmm_stack *stack)
{
	u32 nr_runs = 0, out = 0;

	for (u32 i = 0; i < count; i++) {
		u64 height = order->slots[i];

		if (height != PMM_NO_SLOT)
			height = pmm_stack_below(stack, height);
		order->sorted[i] = height << 32 | i;
	}
	sort_keys(order->sorted, count);

	for (u32 i = 0; i < count; i++) {
		u32 place;

		if (!starts_run(order->sorted, i))
			continue;
		place = (pmm_mix(++order->seed) >> 32) * (nr_runs + 1) >> 32;
		order->runs[nr_runs++] = order->runs[place];
		order->runs[place] = i;
	}
	for (u32 run = 0; run < nr_runs; run++) {
		u32 i = order->runs[run];

		do {
			order->sequence[out++] = (u16)order->sorted[i++];
		} while (i < count && !starts_run(order->sorted, i));
	}
}
