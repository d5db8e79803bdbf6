// SPDX-License-Identifier: GPL-2.0
/* Binary search. A round looks up one random key for every 4 KiB. */
#include "numeric.h"

static u64 *keys;
static size_t count;
static u64 seed;
static bool failed;

static u64 key_at(size_t position)
{
	return 4 * position + pmm_mix(position) % 4;
}

static void search_start(size_t bytes)
{
	count = bytes / sizeof(*keys);
	keys = new_array(count, sizeof(*keys));
	for (size_t i = 0; i < count; i++)
		AT(keys[i]) = key_at(i);
}

static size_t position_of(u64 key)
{
	size_t low = 0, high = count;

	while (high - low > 1) {
		size_t middle = low + (high - low) / 2;

		if (AT(keys[middle]) <= key)
			low = middle;
		else
			high = middle;
	}
	return low;
}

static void search_round(void)
{
	for (size_t i = 0; i < count / 512; i++) {
		size_t wanted = pmm_mix(++seed) % count;

		failed |= position_of(key_at(wanted)) != wanted;
	}
}

static bool search_is_right(void)
{
	return !failed;
}

const struct kernel search = { "search", search_start, search_round,
			       search_is_right };
