// SPDX-License-Identifier: GPL-2.0
#include "names.h"

u32 names_number(struct names *names, u32 kind, const char *text)
{
	u64 hash = hash_text(text);
	u32 number;

	do
		number = keymap_number(&names->numbers, kind, hash++);
	while (number < names->count &&
	       strcmp(names->items[number].text, text) != 0);
	if (number == names->count) {
		RESERVE(names->items, names->capacity, number + 1UL);
		names->items[names->count++] =
			(struct name){ must_strdup(text), kind };
	}
	return number;
}

void names_destroy(struct names *names)
{
	for (u32 i = 0; i < names->count; i++)
		free(names->items[i].text);
	free(names->items);
	keymap_clear(&names->numbers);
}

static int compare_ranked(const void *a, const void *b)
{
	const struct ranked *x = a, *y = b;

	return order_of(y->weight, x->weight) ?: order_of(x->item, y->item);
}

void rank(struct ranked *items, size_t count)
{
	qsort(items, count, sizeof(*items), compare_ranked);
}
