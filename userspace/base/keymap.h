/* SPDX-License-Identifier: GPL-2.0 */
/* A hash table from (object, index) to a number. All zeroes is an empty one. */
#ifndef PATHMM_BASE_KEYMAP_H
#define PATHMM_BASE_KEYMAP_H

#include "support.h"

#define KEYMAP_NONE 0xffffffffU

struct keymap_slot {
	u64 index;
	u32 object;
	/* The value plus one, so that zero is empty. */
	u32 stored;
};

struct keymap {
	struct keymap_slot *slots;
	size_t mask;
	size_t count;
	u64 salt;
};

static inline size_t keymap_home(const struct keymap *map, u32 object,
				 u64 index)
{
	return pmm_mix(index + map->salt * (2ULL * object + 1)) & map->mask;
}

/* The key's slot, or the empty one where it belongs. Needs ->slots. */
static inline struct keymap_slot *
keymap_probe(const struct keymap *map, size_t home, u32 object, u64 index)
{
	for (size_t i = home;; i = (i + 1) & map->mask) {
		struct keymap_slot *slot = &map->slots[i];

		if ((slot->index == index && slot->object == object) ||
		    !slot->stored)
			return slot;
	}
}

static inline u32 keymap_get(const struct keymap *map, u32 object, u64 index)
{
	size_t home = keymap_home(map, object, index);

	if (!map->slots)
		return KEYMAP_NONE;
	return keymap_probe(map, home, object, index)->stored - 1;
}

/* After this, @more keys can be added without any moving. */
void keymap_reserve(struct keymap *map, size_t more);
void keymap_set(struct keymap *map, u32 object, u64 index, u32 value);

/* The key's value. A new key gets the next number; remove none, then. */
u32 keymap_number(struct keymap *map, u32 object, u64 index);
void keymap_remove(struct keymap *map, u32 object, u64 index);
void keymap_clear(struct keymap *map);

#endif
