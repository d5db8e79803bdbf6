// SPDX-License-Identifier: GPL-2.0
/* Text traces: one number a line, or a column of a table. */
#include <error.h>

#include "base/text.h"
#include "layout.h"

struct table {
	struct layout layout;
	bool addresses;
	/* The first line that was passed over as a title, or 0. */
	u64 title_line;
};

/* Takes lines that hold a number and nothing else for as long as they come. */
static inline void fill_quickly(struct trace_reader *reader, u32 prefix,
				u32 base, u32 shift)
{
	const char *at = (const char *)reader->input->next;
	size_t count = reader->count;

	while (count < TRACE_BATCH &&
	       (!prefix || (*at == '0' && at[1] == 'x'))) {
		const char *first = at + prefix, *end = first;
		u64 value = 0;

		for (; digit_value(*end) < base; end++)
			value = value * base + digit_value(*end);
		if (end == first || end - first > (base == 10 ? 19 : 16))
			break;
		end += *end == '\r';
		if (*end != '\n')
			break;
		at = end + 1;
		reader->numbers[count++] = value >> shift;
	}
	memset(reader->writes + reader->count, 0, count - reader->count);
	reader->line += count - reader->count;
	reader->count = count;
	reader->input->next = (u8 *)at;
}

static void fill_clean_lines(struct trace_reader *reader,
			     const struct table *table)
{
	u32 shift = table->addresses ? reader->page_shift : 0;

	if (table->layout.notation == DECIMAL)
		fill_quickly(reader, 0, 10, shift);
	else if (table->layout.notation == PREFIXED_HEX)
		fill_quickly(reader, 2, 16, shift);
	else
		fill_quickly(reader, 0, 16, shift);
}

/* Whether a line before the data is words, rather than a broken reference. */
static bool is_title(const struct layout *layout, const struct fields *fields)
{
	struct text field;
	u32 numbers = 0;
	u64 value;

	for (u32 i = 0; i < fields->count; i++)
		numbers += field_number(fields->items[i], false, &value) ==
			   DECIMAL;
	if (numbers == fields->count)
		return false;
	if (fields->count != layout->width)
		return true;
	field = fields->items[layout->column];
	if (numbers || text_is_error_cell(field) ||
	    (layout->write_column != NO_COLUMN &&
	     field_writes(fields->items[layout->write_column]) >= 0))
		return false;
	if (!text_length(field))
		return true;
	/* "-5" and ".5" are broken, "-----" is a rule. */
	if (strchr("+-.", *field.start) && text_length(field) > 1)
		field.start++;
	if (digit_value(*field.start) < 10)
		return false;
	return layout->notation != BARE_HEX ||
	       !field_number(field, true, &value);
}

static const char *take_fields(struct trace_reader *reader,
			       const struct table *table,
			       const struct fields *fields)
{
	const struct layout *layout = &table->layout;
	enum notation notation;
	u64 value, bytes = 1;
	bool writes;

	if (fields->open_quote)
		return "a quote is not closed on its line";
	if (fields->count <= layout->column)
		return "the column is empty or missing";
	if (fields->count != layout->width &&
	    (layout->width == 1 || layout->delimiter == ' ') &&
	    !reader->options.column)
		return "more or fewer fields than on other lines; mend it, or give --column";
	notation = field_number(fields->items[layout->column],
				layout->notation == BARE_HEX, &value);
	if (!notation)
		return "not a page number or an address of up to 64 bits";
	if (notation != layout->notation &&
	    (notation == BARE_HEX ||
	     (layout->notation != BARE_HEX && !reader->options.values)))
		return "decimal and hexadecimal are mixed; mend it, or give --values pages, addresses or hex";
	if (layout->size_column != NO_COLUMN &&
	    (fields->count <= layout->size_column ||
	     !field_number(fields->items[layout->size_column], false, &bytes)))
		return "the size is not a number";
	writes = layout->write_column < fields->count &&
		 field_writes(fields->items[layout->write_column]) > 0;
	if (!table->addresses)
		reader_add(reader, value, writes);
	else if (!reader_add_access(reader, value, bytes, writes))
		return "the access is too large";
	return NULL;
}

static bool start(struct trace_reader *reader)
{
	struct table *table = must_alloc(1, sizeof(*table));
	const struct trace_options *options = &reader->options;

	reader->state = table;
	if (!layout_detect(reader, &table->layout))
		return false;
	table->addresses = options->values ?
				   options->values != TRACE_PAGE_NUMBERS :
				   table->layout.notation != DECIMAL ||
					   options->size_column;
	return true;
}

/* A mark that a spreadsheet has put into a row, or a repeated header. */
static bool is_filler(const struct table *table, struct text line,
		      const struct fields *fields)
{
	return !fields->count ||
	       (fields->count == 1 && field_is(fields->items[0], "*")) ||
	       (*fields->items[0].start == '#' &&
		text_length(fields->items[0]) &&
		!text_is_error_cell(fields->items[0])) ||
	       field_is(line, table->layout.header);
}

static bool is_labelled_total(const struct fields *fields)
{
	static const char *const labels[] = { "total", "totals", "subtotal",
					      "grand total" };

	for (u32 i = 0; i < fields->count; i++) {
		struct text cell = fields->items[i];

		cell.end -= text_length(cell) && cell.end[-1] == ':';
		for (size_t j = 0; j < ARRAY_SIZE(labels); j++)
			if (field_is(cell, labels[j]))
				return true;
	}
	return false;
}

/* The row lacks all the numbers and operations that others have beside a page. */
static bool has_only_its_value(const struct layout *layout,
			       const struct fields *fields)
{
	u64 others = layout->numbers & ~(1ULL << layout->column), value;
	bool lacks = others || layout->write_column != NO_COLUMN;

	for (u32 i = 0; i < fields->count; i++) {
		if (others >> i & 1 &&
		    field_number(fields->items[i], false, &value))
			return false;
		if (i == layout->write_column && text_length(fields->items[i]))
			return false;
		lacks |= !text_length(fields->items[i]);
	}
	return lacks;
}

static bool is_last_line(const struct trace_reader *reader)
{
	struct text rest = reader_sample(reader), line;

	return reader->input->ended && !sample_next_line(&rest, &line);
}

static bool is_total(const struct trace_reader *reader,
		     const struct layout *layout, const struct fields *fields)
{
	return fields->count > 1 &&
	       (is_labelled_total(fields) ||
		(has_only_its_value(layout, fields) && is_last_line(reader)));
}

int table_fill(struct trace_reader *reader)
{
	struct fields fields;
	struct table *table;
	struct text line;
	const char *why;
	int status;

	if (!reader->state && !start(reader))
		return -1;
	table = reader->state;
	status = reader_next_line(reader, &line);
	if (!status && !reader->begun && table->title_line) {
		problem_set(
			reader->problem,
			"%s: line %llu: no page number or address here or below; is it a trace?",
			reader->name, table->title_line);
		return -1;
	}
	if (status <= 0)
		return status;
	split_fields(line, table->layout.delimiter, &fields);
	if (!reader->begun && fields.count &&
	    is_title(&table->layout, &fields)) {
		table->title_line = table->title_line ?: reader->line;
		return 1;
	}
	if (reader->begun ? is_filler(table, line, &fields) : !fields.count)
		return 1;
	if (reader->begun && is_total(reader, &table->layout, &fields)) {
		if (!reader->noted_total)
			error(0, 0,
			      "note: %s: line %llu is left out, like any other row of totals",
			      name_text(reader->name), reader->line);
		reader->noted_total = true;
		return 1;
	}
	why = take_fields(reader, table, &fields);
	if (why)
		return reader_bad_line(reader, line, why);
	reader->begun = true;
	if (table->layout.width == 1)
		fill_clean_lines(reader, table);
	return 1;
}
