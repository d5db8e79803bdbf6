/* SPDX-License-Identifier: GPL-2.0 */
/* The rows of "pathmm recommend", for people, for programs and to paste. */
#ifndef PATHMM_VIEW_ADVICE_PRINT_H
#define PATHMM_VIEW_ADVICE_PRINT_H

#include "advice.h"

/* What the terminal and the page share */

enum advice_column {
	COLUMN_REQUEST,
	COLUMN_LIMIT,
	COLUMN_USE,
	COLUMN_SOFT,
	COLUMN_HARD,
	COLUMN_VERDICT,
	COLUMN_WATCHED,
	COLUMN_CONFIDENCE,
	ADVICE_COLUMNS
};

#define ADVICE_CELL 48

extern const char *const advice_headings[ADVICE_COLUMNS];

static inline int advice_first_column(const struct advice_table *table)
{
	return table->of_cluster ? COLUMN_REQUEST : COLUMN_LIMIT;
}

static inline const char *advice_subject(const struct advice_table *table)
{
	return table->of_cluster ? "WORKLOAD" : "SERVICE";
}

static inline bool advice_is_number(enum advice_column column)
{
	return column != COLUMN_VERDICT && column != COLUMN_CONFIDENCE;
}

/* Holds nothing from outside. Returns @text. */
char *advice_cell(const struct advice_table *table, const struct advice *row,
		  enum advice_column column, char text[ADVICE_CELL]);
const char *advice_verdict_word(enum advice_verdict verdict);
const char *advice_reason_text(enum advice_reason reason);
const char *advice_confidence_word(enum advice_confidence confidence);

/* Lines that say how to read the table. They hold nothing from outside. */
void advice_print_notes(FILE *out, const struct advice_table *table);

/* Local time, as in "2026-01-31 14:05". */
#define date_text(ns) advice_date(ns, (char[ADVICE_CELL]){})
char *advice_date(uint64_t ns, char text[ADVICE_CELL]);

/* A round size that @row's chart can have at its top. */
uint64_t advice_chart_top(const struct advice *row, bool with_use);

/* The forms */

void advice_print_table(FILE *out, const struct advice_table *table);
/* Nothing, for a row without needs. */
void advice_print_chart(FILE *out, const struct advice *row, int width);
void advice_print_json(FILE *out, const struct advice_table *table);
/* One file, with no script and no reference to another. */
void advice_print_page(FILE *out, const struct advice_table *table);

/* @row must have sizes. */
void advice_print_drop_in(FILE *out, const struct advice *row);
void advice_print_docker_flags(FILE *out, const struct advice *row);

/* A line of the shell's that says @why the row gets no command. */
void advice_print_comment(FILE *out, const struct advice *row, const char *why);

/* A shell command for each unit, or for each container. Returns their number. */
size_t advice_print_commands(FILE *out, const struct advice_table *table,
			     bool containers);

#endif
