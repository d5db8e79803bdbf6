// SPDX-License-Identifier: GPL-2.0
/* The table's words, and the table in a terminal. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "advice_print.h"
#include "base/numbers.h"
#include "history/history.h"

/* A longer name has a line of its own. */
#define NAME_COLUMNS 40
#define WORKLOAD_COLUMNS 72

const char *const advice_headings[ADVICE_COLUMNS] = {
	"REQUEST", "LIMIT", "USE", "SOFT", "HARD", "VERDICT", "WATCHED", "SURE"
};

const char *advice_verdict_word(enum advice_verdict verdict)
{
	static const char *const words[] = { "not enough data", "starved",
					     "tight", "fits", "saves" };

	return words[verdict];
}

const char *advice_reason_text(enum advice_reason reason)
{
	static const char *const texts[ADVICE_REASONS] = {
		[REASON_NONE] = "",
		[REASON_SHORT] = "not enough data",
		[REASON_SQUEEZED] = "starved, by an unknown amount",
		[REASON_KILLED] = "killed for want of memory",
		[REASON_UNMEASURED] = "a replica is not measured",
	};

	return texts[reason];
}

const char *advice_confidence_word(enum advice_confidence confidence)
{
	static const char *const words[] = { "none", "low", "medium", "high" };

	return words[confidence];
}

char *advice_date(uint64_t ns, char text[ADVICE_CELL])
{
	time_t seconds = (time_t)(ns / NS_PER_S);
	struct tm local;

	strftime(text, ADVICE_CELL, "%F %R", localtime_r(&seconds, &local));
	return text;
}

#define span_text(ns) text_span(ns, (char[NUMBER_TEXT]){})

/* Rounds down. */
static char *text_span(uint64_t ns, char text[NUMBER_TEXT])
{
	unsigned int seconds = min_u64(ns / NS_PER_S, UINT_MAX);

	if (seconds < 60)
		snprintf(text, NUMBER_TEXT, "%u s", seconds);
	else if (seconds < 3600)
		snprintf(text, NUMBER_TEXT, "%u min", seconds / 60);
	else if (seconds < 2 * 86400)
		snprintf(text, NUMBER_TEXT, "%u h", seconds / 3600);
	else
		snprintf(text, NUMBER_TEXT, "%u d", seconds / 86400);
	return text;
}

#define advised_text(bytes) text_advised(bytes, (char[ADVICE_CELL]){})

/* People copy these, so they round up. */
static const char *text_advised(uint64_t bytes, char text[ADVICE_CELL])
{
	uint64_t mib = bytes / MIB, tenths = (mib * 10 + 1023) / 1024;

	if (!bytes)
		return "-";
	if (mib < 10000)
		snprintf(text, ADVICE_CELL, "%" PRIu64 " MiB", mib);
	else
		snprintf(text, ADVICE_CELL, "%" PRIu64 ".%" PRIu64 " GiB",
			 tenths / 10, tenths % 10);
	return text;
}

char *advice_cell(const struct advice_table *table, const struct advice *row,
		  enum advice_column column, char text[ADVICE_CELL])
{
	const char *const cells[ADVICE_COLUMNS] = {
		row->request_bytes ? size_text(row->request_bytes) : "none",
		advice_limit(row) == UNLIMITED ? "none" :
						 size_text(advice_limit(row)),
		advice_is_running(table, row) ? size_text(row->used_bytes) :
						"gone",
		advised_text(row->soft_bytes),
		advised_text(row->hard_bytes),
		advice_verdict_word(row->verdict),
		span_text(row->watched_ns),
		row->confidence ? advice_confidence_word(row->confidence) : "-",
	};

	if (column == COLUMN_VERDICT && row->verdict == ADVICE_SAVES)
		snprintf(text, ADVICE_CELL, "saves %s",
			 size_text(row->saving_bytes));
	else if (column == COLUMN_VERDICT && row->reason == REASON_KILLED)
		snprintf(text, ADVICE_CELL, "starved (OOM)");
	else
		snprintf(text, ADVICE_CELL, "%s", cells[column]);
	return text;
}

static void explain_sizes(FILE *out, const struct advice_table *table,
			  uint64_t saving)
{
	fprintf(out,
		"SOFT (%s) keeps the slowdown within %g%%, at the worst time seen too.\n"
		"HARD (%s) holds the highest peak seen, even without swap.\n",
		table->of_cluster ? "the request" : "memory.high",
		100 * table->slowdown,
		table->of_cluster ? "the limit" : "memory.max");
	if (saving)
		fprintf(out, "Savings are %s: %s in all.\n",
			table->of_cluster ?
				"for all replicas, from the request, else the limit or the use" :
				"from the limit, or without one from the use",
			size_text(saving));
}

void advice_print_notes(FILE *out, const struct advice_table *table)
{
	size_t verdicts[ADVICE_SAVES + 1] = {}, reasons[ADVICE_REASONS] = {};
	size_t unsure = 0, running = 0;
	uint64_t saving = 0, seen_ns = 0;

	for (size_t i = 0; i < table->count; i++) {
		const struct advice *row = &table->rows[i];

		verdicts[row->verdict]++;
		reasons[row->reason]++;
		unsure += row->confidence == ADVICE_LOW;
		seen_ns = max_u64(seen_ns, row->seen_ns);
		if (!advice_is_running(table, row))
			continue;
		running++;
		saving = add_capped(saving, row->saving_bytes);
	}
	if (reasons[REASON_NONE])
		explain_sizes(out, table, saving);
	if (verdicts[ADVICE_STARVED])
		fputs("A starved service has had too little memory to stay within the slowdown.\n",
		      out);
	if (reasons[REASON_SQUEEZED] || reasons[REASON_KILLED])
		fputs("One without sizes hides how much it needs: raise its limit, then use --since.\n",
		      out);
	if (verdicts[ADVICE_TIGHT])
		fprintf(out,
			"A tight %s may be enough, but that has not been shown.\n",
			table->of_cluster ? "request or limit" : "limit");
	if (unsure)
		fputs("What has been watched for less than a day may have nightly work that needs more.\n",
		      out);
	if (reasons[REASON_SHORT])
		fprintf(out,
			"A service has sizes once it has been watched for %s, and seen at work.\n",
			span_text(table->least_watched_ns));
	if (reasons[REASON_UNMEASURED])
		fputs("Replicas that run where pathmmd or its module does not may need more. Their\n"
		      "workloads get sizes only with --partial; see pathmm_module_loaded.\n",
		      out);
	if (table->count && !running)
		fprintf(out, "The last reading is of %s. Is pathmmd running?\n",
			date_text(seen_ns));
}

static int columns_of(const char *text)
{
	wchar_t wide[PATH_MAX];
	size_t count = mbstowcs(wide, text, ARRAY_SIZE(wide));
	int columns = count == (size_t)-1 ? -1 : wcswidth(wide, count);

	return columns < 0 ? (int)strlen(text) : columns;
}

/* With @row NULL, the headings. @widths has that of the name last. */
static void print_row(FILE *out, const struct advice_table *table,
		      const struct advice *row, const int *widths)
{
	const char *name = name_text(row ? row->name : advice_subject(table));
	int padding = widths[ADVICE_COLUMNS] - columns_of(name);
	char text[ADVICE_CELL];

	fprintf(out, "%s%s%*s", name, padding < 0 ? "\n" : "",
		padding < 0 ? widths[ADVICE_COLUMNS] : padding, "");
	for (int column = advice_first_column(table); column < ADVICE_COLUMNS;
	     column++) {
		int width = column + 1 < ADVICE_COLUMNS ? widths[column] : 0;

		fprintf(out, "  %*s", advice_is_number(column) ? width : -width,
			row ? advice_cell(table, row, column, text) :
			      advice_headings[column]);
	}
	fputc('\n', out);
}

void advice_print_table(FILE *out, const struct advice_table *table)
{
	int most = table->of_cluster ? WORKLOAD_COLUMNS : NAME_COLUMNS;
	int widths[ADVICE_COLUMNS + 1];
	char text[ADVICE_CELL];

	for (int column = 0; column <= ADVICE_COLUMNS; column++) {
		bool is_name = column == ADVICE_COLUMNS;

		widths[column] = columns_of(is_name ? advice_subject(table) :
						      advice_headings[column]);
		for (size_t i = 0; i < table->count; i++) {
			const struct advice *row = &table->rows[i];
			int width = columns_of(
				is_name ?
					name_text(row->name) :
					advice_cell(table, row, column, text));

			if (width > widths[column] && width <= most)
				widths[column] = width;
		}
	}
	print_row(out, table, NULL, widths);
	for (size_t i = 0; i < table->count; i++)
		print_row(out, table, &table->rows[i], widths);
	fputc('\n', out);
	advice_print_notes(out, table);
}
