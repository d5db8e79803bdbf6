/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers distinct names densely. All zeroes is an empty table. */
#ifndef PATHMM_REPORT_NAMES_H
#define PATHMM_REPORT_NAMES_H

#include "base/keymap.h"

struct name {
	char *text;
	u32 kind;
};

struct names {
	struct name *items;
	u32 count;
	/* private: */
	struct keymap numbers;
	size_t capacity;
};

/* Copies @text if it is new. Names of different kinds are different. */
u32 names_number(struct names *names, u32 kind, const char *text);
void names_destroy(struct names *names);

/* An item and its weight, for choosing the heaviest. */
struct ranked {
	u64 weight;
	u32 item;
};

/* Heaviest first; among equals, the lower item. */
void rank(struct ranked *items, size_t count);

#endif
