// SPDX-License-Identifier: GPL-2.0
#include "output.h"

#include <json-c/json.h>
#include <math.h>

#include "base/text.h"
#include "view/view.h"

struct output {
	enum output_format format;
	/* The one after the last has no name. */
	struct column *columns;
	size_t width, column_capacity;
	size_t nr_cells;
	/* A table is kept until its widths are known. */
	char **cells;
	size_t capacity;
};

static void add_columns(struct output *output, const struct column *columns)
{
	for (; columns && columns->name; columns++) {
		RESERVE(output->columns, output->column_capacity,
			output->width + 2);
		output->columns[output->width++] = *columns;
	}
}

struct output *output_begin(enum output_format format,
			    const struct column *columns,
			    const struct column *more)
{
	struct output *output = must_alloc(1, sizeof(*output));

	output->format = format;
	add_columns(output, columns);
	add_columns(output, more);
	for (size_t c = 0; format == OUTPUT_TSV && c < output->width; c++)
		printf("%s%c", output->columns[c].name,
		       c + 1 < output->width ? '\t' : '\n');
	if (format == OUTPUT_JSON)
		fputs("{\"version\":1,\"rows\":[", stdout);
	return output;
}

static const struct column *next_column(const struct output *output)
{
	return &output->columns[output->nr_cells % output->width];
}

static void add_cell(struct output *output, const char *text)
{
	const struct column *column = next_column(output);
	bool first = column == output->columns, last = !column[1].name;

	switch (output->format) {
	case OUTPUT_TABLE:
		RESERVE(output->cells, output->capacity, output->nr_cells + 1);
		output->cells[output->nr_cells] = must_strdup(text);
		break;
	case OUTPUT_TSV:
		fputs_unlocked(text, stdout);
		putchar_unlocked(last ? '\n' : '\t');
		break;
	case OUTPUT_JSON:
		printf("%s%s\"%s\":%s%s", output->nr_cells ? "," : "",
		       first ? "\n{" : "", column->name, text, last ? "}" : "");
		break;
	}
	output->nr_cells++;
}

static bool is_plain(const char *text)
{
	while (*text >= ' ' && *text <= '~' && *text != '"' && *text != '\\')
		text++;
	return !*text;
}

void output_text(struct output *output, const char *text)
{
	struct json_object *string;

	if (output->format != OUTPUT_JSON) {
		add_cell(output, is_plain(text) ? text : name_text(text));
		return;
	}
	string = view_json_string(text);
	add_cell(output,
		 json_object_to_json_string_ext(string,
						JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(string);
}

void output_count(struct output *output, u64 count)
{
	char digits[24] = "";
	char *start = digits + sizeof(digits) - 1;

	if (output->format == OUTPUT_TABLE &&
	    next_column(output)->kind == COLUMN_BYTES) {
		add_cell(output, size_text(count));
		return;
	}
	/* A whole curve has millions of these, and printf() is slow. */
	do {
		*--start = (char)('0' + count % 10);
		count /= 10;
	} while (count);
	add_cell(output, start);
}

void output_real(struct output *output, double value)
{
	bool table = output->format == OUTPUT_TABLE;
	char text[64];

	if (!isfinite(value))
		strcpy(text, output->format == OUTPUT_JSON ? "null" : "-");
	else if (table && next_column(output)->kind == COLUMN_NANOSECONDS)
		text_time(value, text);
	else if (fabs(value) >= 1e4 && fabs(value) < 1e30)
		snprintf(text, sizeof(text), "%.0f", value);
	else
		snprintf(text, sizeof(text), table ? "%.4g" : "%.6g", value);
	add_cell(output, text);
}

/* 0 for a column that is left out. */
static int column_width(const struct output *output, size_t column)
{
	size_t width = strlen(output->columns[column].name);

	for (size_t i = column; i < output->nr_cells; i += output->width)
		width = pmm_max(width, strlen(output->cells[i]));
	return output->columns[column].dull ? 0 : (int)width;
}

/* Without @cells, the header. @last is the last column that is shown. */
static void print_row(const struct output *output, char *const *cells,
		      const int *widths, size_t last)
{
	for (size_t c = 0; c <= last; c++) {
		const struct column *column = &output->columns[c];
		int width = widths[c];

		if (!width)
			continue;
		if (column->kind == COLUMN_TEXT)
			width = c == last ? 0 : -width;
		printf("%*s%s", width, cells ? cells[c] : column->name,
		       c == last ? "\n" : "  ");
	}
}

static void print_table(const struct output *output)
{
	int *widths = must_alloc(output->width, sizeof(*widths));
	size_t last = 0;

	for (size_t c = 0; c < output->width; c++) {
		widths[c] = column_width(output, c);
		last = widths[c] ? c : last;
	}
	print_row(output, NULL, widths, last);
	for (size_t i = 0; i < output->nr_cells; i += output->width)
		print_row(output, output->cells + i, widths, last);
	free(widths);
}

void output_end(struct output *output)
{
	if (output->format == OUTPUT_TABLE) {
		print_table(output);
		for (size_t i = 0; i < output->nr_cells; i++)
			free(output->cells[i]);
	}
	if (output->format == OUTPUT_JSON)
		puts("\n]}");
	free(output->cells);
	free(output->columns);
	free(output);
}
