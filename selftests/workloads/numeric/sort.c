// SPDX-License-Identifier: GPL-2.0
/* Quicksort. A round scrambles the keys and sorts them. */
#include "numeric.h"

static u64 *keys;
static size_t count;
static u64 seed, sum;
static bool failed;

static void sort_start(size_t bytes)
{
	count = bytes / sizeof(*keys);
	keys = new_array(count, sizeof(*keys));
}

static void quicksort(u64 *first, u64 *last)
{
	while (first < last) {
		u64 pivot = AT(first[(last - first) / 2]);
		u64 *low = first, *high = last;

		while (low <= high) {
			u64 held;

			while (AT(*low) < pivot)
				low++;
			while (AT(*high) > pivot)
				high--;
			if (low > high)
				break;
			held = *low;
			*low++ = *high;
			*high-- = held;
		}
		quicksort(first, high);
		first = low;
	}
}

static void sort_round(void)
{
	u64 last = 0;

	for (size_t i = 0; i < count; i++) {
		failed |= AT(keys[i]) < last;
		last = keys[i];
		keys[i] = pmm_mix(++seed);
		sum += keys[i] - last;
	}
	quicksort(keys, keys + count - 1);
}

static bool sort_is_right(void)
{
	for (size_t i = 0; i < count; i++) {
		failed |= i && keys[i] < keys[i - 1];
		sum -= keys[i];
	}
	return !failed && !sum;
}

const struct kernel sort = { "sort", sort_start, sort_round, sort_is_right };
