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

/* The last three are a no-break space, a narrow one, and a curly apostrophe. */
static const char *const group_marks[] = {
	",", ".", " ", "'", "_", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x99"
};

/* Takes @mark and three digits from the start of @text. */
static bool take_group(struct text *text, const char *mark, u64 *value)
{
	struct text rest = { text->start + strlen(mark), text->end };
	u64 group;

	if (text_length(*text) < strlen(mark) + 3 ||
	    memcmp(text->start, mark, strlen(mark)) != 0 ||
	    !text_take_number(&rest, 10, &group) ||
	    rest.start != text->start + strlen(mark) + 3)
		return false;
	if (__builtin_mul_overflow(*value, 1000, value) ||
	    __builtin_add_overflow(*value, group, value))
		return false;
	*text = rest;
	return true;
}

/* Spreadsheets and data frames write 7 as 7.0. */
static bool ends_whole_number(struct text rest)
{
	return !text_length(rest) || field_is(rest, ".0") ||
	       field_is(rest, ".00");
}

/* As in 1,048,576. One dot is not enough: 7.000 may be 7 or 7000. */
static bool is_grouped(struct text field, u64 *value)
{
	for (size_t i = 0; i < ARRAY_SIZE(group_marks); i++) {
		struct text rest = field;
		u32 groups = 0;

		if (!text_take_number(&rest, 10, value) ||
		    *field.start == '0' || *value > 999)
			return false;
		while (!ends_whole_number(rest) &&
		       take_group(&rest, group_marks[i], value))
			groups++;
		if (groups > (*group_marks[i] == '.') &&
		    ends_whole_number(rest))
			return true;
	}
	return false;
}

enum notation field_number(struct text field, bool hex, u64 *value)
{
	bool prefixed = text_length(field) > 2 && field.start[0] == '0' &&
			(field.start[1] | 0x20) == 'x';
	struct text rest = field;

	if (!hex && text_take_number(&rest, 10, value) &&
	    (ends_whole_number(rest) || is_grouped(field, value)))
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
