/* SPDX-License-Identifier: GPL-2.0 */
/* Rows of cells on standard output, as a table, TSV or JSON. */
#ifndef PATHMM_CLI_OUTPUT_H
#define PATHMM_CLI_OUTPUT_H

#include "sim/pass.h"

enum column_kind {
	COLUMN_TEXT,
	COLUMN_COUNT,
	/* These are numbers in TSV and JSON, and get units in a table. */
	COLUMN_BYTES,
	COLUMN_NANOSECONDS,
	COLUMN_REAL,
};

/* A table leaves out a column that is @dull. */
struct column {
	const char *name;
	enum column_kind kind;
	bool dull;
};

struct output;

/* Each list of columns ends with one that has no name. @more may be NULL. */
struct output *output_begin(enum output_format format,
			    const struct column *columns,
			    const struct column *more);

/* Each adds the next cell; the last column's ends a row. NaN is "no value". */
void output_text(struct output *output, const char *text);
void output_count(struct output *output, u64 count);
void output_real(struct output *output, double value);

void output_end(struct output *output);

#endif
