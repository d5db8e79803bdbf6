// SPDX-License-Identifier: GPL-2.0
#include "layout.h"

#include <stdio.h>

#define SAMPLE_LINES 512

/* Which fields of a line are numbers, and which say R or W. */
struct shape {
	char delimiter;
	u32 width;
	u64 numbers;
	u64 operations;
};

/* Words such as "face" are not taken for numbers, short of "deadbeef". */
static bool looks_numeric(struct text field)
{
	u64 value;

	if (!field_number(field, false, &value))
		return false;
	for (const char *c = field.start; c < field.end; c++)
		if (digit_value(*c) < 10)
			return true;
	return text_length(field) >= 8;
}

static struct shape shape_of(struct text line, char delimiter)
{
	struct shape shape = { .delimiter = delimiter };
	struct fields fields;

	split_fields(line, delimiter, &fields);
	shape.width = fields.count;
	for (u32 i = 0; i < fields.count; i++) {
		/* Beside semicolons, a comma is a decimal one. */
		bool fraction = delimiter == ';' &&
				memchr(fields.items[i].start, ',',
				       text_length(fields.items[i]));

		shape.numbers |=
			(u64)(!fraction && looks_numeric(fields.items[i])) << i;
		shape.operations |= (u64)(field_writes(fields.items[i]) >= 0)
				    << i;
	}
	return shape;
}

/*
 * Spaces and decimal commas occur within the other delimiters' fields, so a
 * later delimiter must find both a number and more fields.
 */
static struct shape best_shape(struct text line)
{
	struct shape widest = { .width = 1 };

	for (const char *delimiter = "\t;,|"; *delimiter; delimiter++) {
		struct shape shape = shape_of(line, *delimiter);

		if (!memchr(line.start, *delimiter, text_length(line)) ||
		    (shape.width < 2 && *delimiter == '\t') ||
		    (widest.delimiter && shape.width <= widest.width))
			continue;
		if (shape.numbers)
			return shape;
		if (shape.width > 1)
			widest = shape;
	}
	return widest.delimiter ? widest : shape_of(line, ' ');
}

static bool same_shape(const struct shape *a, const struct shape *b)
{
	return a->delimiter == b->delimiter && a->width == b->width &&
	       a->numbers == b->numbers;
}

/* The most common shape with a number in it; of equals, the later. */
static struct shape common_shape(struct text sample)
{
	struct shape shapes[SAMPLE_LINES], best = { ' ', 1, 1, 0 };
	u32 count = 0, most = 0;
	struct text line;

	while (count < SAMPLE_LINES && sample_next_line(&sample, &line)) {
		u32 alike = 0;

		shapes[count] = best_shape(line);
		if (!shapes[count].numbers)
			continue;
		for (u32 i = 0; i <= count; i++)
			alike += same_shape(&shapes[i], &shapes[count]);
		if (alike >= most) {
			most = alike;
			best = shapes[count];
		}
		count++;
	}
	return best;
}

static u32 named_column(const struct layout *layout, const char *name)
{
	struct text header = { layout->header, strchr(layout->header, 0) };
	u32 found = NO_COLUMN;
	struct fields names;

	split_fields(header, layout->delimiter, &names);
	for (u32 i = 0; i < names.count; i++) {
		if (!field_is(names.items[i], name))
			continue;
		if (found != NO_COLUMN)
			return NO_COLUMN;
		found = i;
	}
	return found;
}

/*
 * Of the lines before the data that have room for every column's name, the one
 * that names @wanted, or else the last. A row of units may follow it.
 */
static void find_header(struct text sample, const struct shape *shape,
			const char *wanted, struct layout *layout)
{
	const char *start = sample.start;
	struct text line;

	while (named_column(layout, wanted) == NO_COLUMN &&
	       sample_next_line(&sample, &line)) {
		struct shape own = shape_of(line, shape->delimiter);

		if (own.width == shape->width && (own.numbers & shape->numbers))
			break;
		if (own.width >= shape->width &&
		    !(*layout->header && (own.numbers || own.operations)))
			snprintf(layout->header, sizeof(layout->header), "%.*s",
				 (int)text_length(line), line.start);
	}
	/* Some tools write the header as a comment. */
	if (!*layout->header && shape->width > 1 && *start == '#')
		snprintf(layout->header, sizeof(layout->header), "%.*s",
			 (int)strcspn(start + 1, "\r\n"), start + 1);
}

static bool chosen_column(struct trace_reader *reader,
			  const struct layout *layout, const char *name,
			  u32 *column)
{
	struct text digits = { name, strchr(name, 0) };
	u64 number;

	*column = named_column(layout, name);
	if (text_take_number(&digits, 10, &number) && !text_length(digits))
		*column = number && number <= layout->width ? number - 1 :
							      NO_COLUMN;
	if (*column != NO_COLUMN)
		return true;
	return problem_set(
		reader->problem,
		"%s has no single column \"%s\"; give a name from its header, or a number from 1 to %u",
		reader->name, name, layout->width);
}

/* Bare hex shows in a good part of the lines; one such line is a mistake. */
static enum notation common_notation(struct text sample,
				     const struct layout *layout, u32 column)
{
	u32 counts[BARE_HEX + 1] = { 0 };
	struct fields fields;
	struct text line;
	u64 value;

	while (sample_next_line(&sample, &line)) {
		split_fields(line, layout->delimiter, &fields);
		if (fields.count > column &&
		    looks_numeric(fields.items[column]))
			counts[field_number(fields.items[column], false,
					    &value)]++;
	}
	if (counts[PREFIXED_HEX] > counts[DECIMAL] + counts[BARE_HEX])
		return PREFIXED_HEX;
	if (counts[BARE_HEX] > 1 ? counts[BARE_HEX] > counts[DECIMAL] / 8 :
				   counts[BARE_HEX] > counts[DECIMAL])
		return BARE_HEX;
	return DECIMAL;
}

/* Those of the columns in @numbers that are hexadecimal. */
static u64 address_columns(struct text sample, const struct layout *layout,
			   u64 numbers)
{
	for (u32 i = 0; i < layout->width; i++)
		if (numbers >> i & 1 &&
		    common_notation(sample, layout, i) == DECIMAL)
			numbers ^= 1ULL << i;
	return numbers;
}

static bool obvious_column(struct trace_reader *reader, struct layout *layout,
			   u64 numbers)
{
	static const char *const names[] = { "page", "address", "addr" };
	struct text line = { 0 };
	u64 named = 0, hex;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		u32 column = named_column(layout, names[i]);

		if (column < NO_COLUMN)
			named |= 1ULL << column;
	}
	hex = address_columns(reader_sample(reader), layout, numbers);
	if (pmm_popcount(named) == 1)
		numbers = named;
	else if (pmm_popcount(hex) == 1)
		numbers = hex;
	layout->column = pmm_log2(numbers);
	if (pmm_popcount(numbers) == 1)
		return true;
	while (reader_next_line(reader, &line) > 0 &&
	       pmm_popcount(shape_of(line, layout->delimiter).numbers) < 2)
		;
	reader_bad_line(reader, line,
			"several numbers on a line; choose one with --column");
	return false;
}

bool layout_detect(struct trace_reader *reader, struct layout *layout)
{
	const struct trace_options *options = &reader->options;
	struct text sample = reader_sample(reader);
	struct shape shape = common_shape(sample);

	layout->delimiter = shape.delimiter;
	layout->width = shape.width;
	layout->numbers = shape.numbers;
	layout->size_column = NO_COLUMN;
	layout->write_column = pmm_popcount(shape.operations) == 1 ?
				       pmm_log2(shape.operations) :
				       NO_COLUMN;
	find_header(sample, &shape, options->column ?: "page", layout);
	if (options->size_column &&
	    !chosen_column(reader, layout, options->size_column,
			   &layout->size_column))
		return false;
	if (options->column ? !chosen_column(reader, layout, options->column,
					     &layout->column) :
			      !obvious_column(reader, layout, shape.numbers))
		return false;
	layout->notation =
		options->values == TRACE_HEX_ADDRESSES ?
			BARE_HEX :
			common_notation(sample, layout, layout->column);
	return true;
}
