// SPDX-License-Identifier: GPL-2.0
/* The options of every command that reads a trace. */

#include "arguments.h"
#include "trace/reader.h"

enum {
	FORMAT = 0x7400,
	VALUES,
	PAGE_SIZE,
	COLUMN,
	SIZE_COLUMN
};

static const struct argp_option options[] = {
	{ "format", FORMAT, "NAME", 0,
	  "recording, text, csv, lackey or oracleGeneral (default: detected)",
	  0 },
	{ "values", VALUES, "KIND", 0,
	  "A text trace holds pages, addresses, or hex addresses without 0x (default: decimal numbers are pages, others addresses)",
	  0 },
	{ "page-size", PAGE_SIZE, "SIZE", 0, "Bytes in a page (default: 4K)",
	  0 },
	{ "column", COLUMN, "NAME", 0,
	  "The CSV column to read, by name or by number from 1", 0 },
	{ "size-column", SIZE_COLUMN, "NAME", 0,
	  "The CSV column with the bytes that each access covers", 0 },
	{ 0 }
};

static const struct choice formats[] = {
	{ "auto", TRACE_ANY_FORMAT }, { "recording", TRACE_RECORDING },
	{ "text", TRACE_TEXT },	      { "csv", TRACE_TEXT },
	{ "lackey", TRACE_LACKEY },   { "oracleGeneral", TRACE_ORACLE },
	{ "oracle", TRACE_ORACLE },   { 0 }
};

static const struct choice values[] = { { "pages", TRACE_PAGE_NUMBERS },
					{ "addresses", TRACE_ADDRESSES },
					{ "hex", TRACE_HEX_ADDRESSES },
					{ 0 } };

static error_t parse(int key, char *arg, struct argp_state *state)
{
	struct trace_options *trace = state->input;
	uint64_t bytes = 0;

	switch (key) {
	case FORMAT:
		trace->format = choice_argument(
			state, arg, formats,
			"--format takes recording, text, csv, lackey or oracleGeneral");
		return 0;
	case VALUES:
		trace->values = choice_argument(
			state, arg, values,
			"--values takes pages, addresses or hex");
		return 0;
	case PAGE_SIZE:
		if (pathmm_parse_size(arg, &bytes) || !bytes ||
		    (bytes & (bytes - 1)) || bytes > 1 << 30)
			argp_error(
				state,
				"--page-size takes a power of two up to 1G, not \"%s\"",
				arg);
		trace->page_bytes = bytes;
		return 0;
	case COLUMN:
		trace->column = arg;
		return 0;
	case SIZE_COLUMN:
		trace->size_column = arg;
		return 0;
	default:
		return ARGP_ERR_UNKNOWN;
	}
}

const struct argp trace_options_argp = { .options = options, .parser = parse };
