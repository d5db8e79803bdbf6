// SPDX-License-Identifier: GPL-2.0
#include "fields.h"

#include <strings.h>

static bool is_space(char c)
{
	return c == ' ' || c == '\t';
}

/* Moves past a quoted start of a field, in which "" is a quote. */
static const char *skip_quoted(const char *at, const char *end, bool *open)
{
	while (at < end && *at == ' ')
		at++;
	while (at < end && *at == '"') {
		at = memchr(at + 1, '"', end - at - 1);
		if (!at) {
			*open = true;
			return end;
		}
		at++;
	}
	return at;
}

static struct text unquote(struct text field)
{
	field = text_trim(field);
	if (text_length(field) > 1 && *field.start == '"' &&
	    field.end[-1] == '"')
		return text_trim(
			(struct text){ field.start + 1, field.end - 1 });
	return field;
}

void split_fields(struct text line, char delimiter, struct fields *fields)
{
	bool spaces = delimiter == ' ';

	fields->count = 0;
	fields->open_quote = false;
	for (u32 i = 0; i < MAX_FIELDS; i++) {
		const char *at;

		if (spaces)
			line = text_trim(line);
		if (spaces && text_length(line) && *line.start == '#' &&
		    !text_is_error_cell(line))
			return;
		at = skip_quoted(line.start, line.end, &fields->open_quote);
		while (at < line.end &&
		       !(spaces ? is_space(*at) : *at == delimiter))
			at++;
		fields->items[i] = unquote((struct text){ line.start, at });
		if (text_length(fields->items[i]))
			fields->count = i + 1;
		if (at == line.end)
			return;
		line.start = at + 1;
	}
}

enum notation field_number(struct text field, bool hex, u64 *value)
{
	bool prefixed = text_length(field) > 2 && field.start[0] == '0' &&
			(field.start[1] | 0x20) == 'x';
	struct text rest = field;

	/* Spreadsheets and data frames write 7 as 7.0; 7.000 may be 7000. */
	if (!hex && text_take_number(&rest, 10, value) &&
	    (!text_length(rest) || field_is(rest, ".0") ||
	     field_is(rest, ".00")))
		return DECIMAL;
	field.start += prefixed ? 2 : 0;
	if (!text_take_number(&field, 16, value) || text_length(field))
		return NOT_A_NUMBER;
	return prefixed ? PREFIXED_HEX : BARE_HEX;
}

bool field_is(struct text field, const char *word)
{
	return text_length(field) == strlen(word) &&
	       !strncasecmp(field.start, word, text_length(field));
}

int field_writes(struct text field)
{
	if (field_is(field, "r") || field_is(field, "read") ||
	    field_is(field, "l") || field_is(field, "load"))
		return 0;
	if (field_is(field, "w") || field_is(field, "write") ||
	    field_is(field, "s") || field_is(field, "store"))
		return 1;
	return -1;
}
