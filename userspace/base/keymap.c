// SPDX-License-Identifier: GPL-2.0
#include "keymap.h"

#include <time.h>

static struct keymap_slot *slot_of(const struct keymap *map, u32 object,
				   u64 index)
{
	return keymap_probe(map, keymap_home(map, object, index), object,
			    index);
}

void keymap_reserve(struct keymap *map, size_t more)
{
	struct keymap old = *map;
	size_t size = 64;

	if (map->slots && 2 * (map->count + more) <= map->mask)
		return;
	while (size <= 2 * (map->count + more))
		size *= 2;
	map->slots = must_alloc(size, sizeof(*map->slots));
	map->mask = size - 1;
	if (!old.slots) {
		/* So that no input collides on every run. */
		map->salt = pmm_mix((size_t)map->slots + time(NULL)) | 1;
		return;
	}
	for (size_t i = 0; i <= old.mask; i++) {
		const struct keymap_slot *slot = &old.slots[i];

		if (slot->stored)
			*slot_of(map, slot->object, slot->index) = *slot;
	}
	free(old.slots);
}

void keymap_set(struct keymap *map, u32 object, u64 index, u32 value)
{
	struct keymap_slot *slot;

	keymap_reserve(map, 1);
	slot = slot_of(map, object, index);
	map->count += !slot->stored;
	*slot = (struct keymap_slot){ index, object, value + 1 };
}

u32 keymap_number(struct keymap *map, u32 object, u64 index)
{
	u32 number = keymap_get(map, object, index);

	if (number != KEYMAP_NONE)
		return number;
	keymap_set(map, object, index, map->count);
	return map->count - 1;
}

void keymap_remove(struct keymap *map, u32 object, u64 index)
{
	size_t gap;

	if (keymap_get(map, object, index) == KEYMAP_NONE)
		return;
	gap = slot_of(map, object, index) - map->slots;
	/* Later keys of the run move back, unless that passes their home. */
	for (size_t i = (gap + 1) & map->mask; map->slots[i].stored;
	     i = (i + 1) & map->mask) {
		const struct keymap_slot *slot = &map->slots[i];
		size_t home = keymap_home(map, slot->object, slot->index);

		if (((i - home) & map->mask) >= ((i - gap) & map->mask)) {
			map->slots[gap] = *slot;
			gap = i;
		}
	}
	map->slots[gap].stored = 0;
	map->count--;
}

void keymap_clear(struct keymap *map)
{
	free(map->slots);
	memset(map, 0, sizeof(*map));
}
