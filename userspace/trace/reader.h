/* SPDX-License-Identifier: GPL-2.0 */
/* Streams the events of a trace in any format. replay.h builds on it. */
#ifndef PATHMM_TRACE_READER_H
#define PATHMM_TRACE_READER_H

#include "event.h"

enum trace_format {
	TRACE_ANY_FORMAT,
	TRACE_RECORDING,
	/* One number a line, or CSV. */
	TRACE_TEXT,
	TRACE_LACKEY,
	TRACE_ORACLE,
};

enum trace_values {
	/* Decimal numbers are pages; hexadecimal ones are addresses. */
	TRACE_ANY_VALUES,
	TRACE_PAGE_NUMBERS,
	TRACE_ADDRESSES,
	TRACE_HEX_ADDRESSES,
};

/**
 * struct trace_options - how to read; all zeroes will do
 * @format: detected by default
 * @values: what a text trace's numbers are
 * @page_bytes: a power of two; 4096 by default. Recordings have their own.
 * @column: a header name, or a number from 1
 * @size_column: likewise, with the bytes that each access covers
 * @rewindable: copy a pipe to a temporary file, so that it can be rewound.
 *	Recordings always are.
 */
struct trace_options {
	enum trace_format format;
	enum trace_values values;
	u64 page_bytes;
	const char *column;
	const char *size_column;
	bool rewindable;
};

struct trace_reader;

/* "-" is standard input. This and later calls report to @problem. */
struct trace_reader *trace_open(const char *path,
				const struct trace_options *options,
				struct problem *problem);
void trace_close(struct trace_reader *reader);

/* 1 for an event, 0 at the end, -1 on failure. */
int trace_read(struct trace_reader *reader, struct trace_event *event);
bool trace_rewind(struct trace_reader *reader);

enum trace_format trace_format_of(const struct trace_reader *reader);

/* Of a recording, known once its first event has been read. */
u64 trace_page_bytes(const struct trace_reader *reader);

bool trace_is_pipe(const struct trace_reader *reader);

/* From 0 to 1; negative for a pipe. */
double trace_progress(const struct trace_reader *reader);

/* After the end: it is a recording whose recorder did not finish. */
bool trace_cut_short(const struct trace_reader *reader);

#endif
