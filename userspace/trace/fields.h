/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of one line of a text trace. */
#ifndef PATHMM_TRACE_FIELDS_H
#define PATHMM_TRACE_FIELDS_H

#include "formats.h"

#define MAX_FIELDS 64

struct fields {
	struct text items[MAX_FIELDS];
	/* Without empty fields at the end. */
	u32 count;
	bool open_quote;
};

enum notation {
	NOT_A_NUMBER,
	DECIMAL,
	/* With 0x. */
	PREFIXED_HEX,
	BARE_HEX,
};

/* A space as @delimiter stands for any run of spaces and tabs. */
void split_fields(struct text line, char delimiter, struct fields *fields);

/* With @hex, digits alone are BARE_HEX rather than DECIMAL. */
enum notation field_number(struct text field, bool hex, u64 *value);

/* Whatever the letter case. */
bool field_is(struct text field, const char *word);

/* 0 for "R" and the like, 1 for "W" and the like, otherwise -1. */
int field_writes(struct text field);

#endif
