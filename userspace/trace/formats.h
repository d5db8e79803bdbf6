/* SPDX-License-Identifier: GPL-2.0 */
/* What reader.c shares with the file of each format. */
#ifndef PATHMM_TRACE_FORMATS_H
#define PATHMM_TRACE_FORMATS_H

#include "input.h"
#include "reader.h"

#define MAX_LINE_BYTES 65536

/* One access may cover this many pages. */
#define MAX_SPAN (1 << 20)

struct trace_reader {
	char *name;
	struct trace_options options;
	struct problem *problem;
	struct input *file;
	/* The last stage: @file, decompressed and decoded. */
	struct input *input;
	enum trace_format format;
	u32 page_shift;
	bool cut_short;
	/* The format's own; one allocation, or see recording_close(). */
	void *state;

	/* The references gathered for the next event. */
	u64 numbers[TRACE_BATCH];
	u8 writes[TRACE_BATCH];
	size_t count;
	/* The rest of an access that did not fit into them. */
	u64 span_page, span_left;
	bool span_writes;
	/* The number of the last line taken. */
	u64 line;
	/* A line has held a reference. */
	bool begun;
	/* Stays set across rewinds, so that the user is told once. */
	bool noted_total;
};

struct text {
	const char *start;
	const char *end;
};

static inline size_t text_length(struct text text)
{
	return text.end - text.start;
}

/* Fails, naming the file, the line and what it holds. Returns -1. */
int reader_bad_line(struct trace_reader *reader, struct text line,
		    const char *why);

/* Adds a reference to each page of an access. False if it is out of range. */
bool reader_add_access(struct trace_reader *reader, u64 address, u64 bytes,
		       bool writes);

static inline void reader_add(struct trace_reader *reader, u64 page,
			      bool writes)
{
	reader->writes[reader->count] = writes;
	reader->numbers[reader->count++] = page;
}

/* The next line that is no blank or comment: 1, 0 at the end, or -1. */
int reader_next_line(struct trace_reader *reader, struct text *line);

/* The same for a sample, which it shortens. It leaves out a cut last line. */
bool sample_next_line(struct text *sample, struct text *line);
struct text reader_sample(const struct trace_reader *reader);
struct text text_trim(struct text text);

/* What a spreadsheet writes for a failed formula, which is no comment. */
bool text_is_error_cell(struct text text);

/* A digit's value, or more than 15. */
static inline u32 digit_value(char c)
{
	u32 letter = (u8)((c | 0x20) - 'a');

	return (u8)(c - '0') < 10 ? (u32)(c - '0') : letter + 10;
}

/* Takes digits from the start of @text. False if none, or on overflow. */
bool text_take_number(struct text *text, u32 base, u64 *value);

/* Each fill function gathers references: 1, 0 at the end, or -1. */
bool lackey_detect(struct text sample);
int lackey_fill(struct trace_reader *reader);
bool oracle_detect(const u8 *bytes, size_t count);
int oracle_fill(struct trace_reader *reader);
int table_fill(struct trace_reader *reader);

bool recording_detect(const u8 *bytes, size_t count);
int recording_read(struct trace_reader *reader, struct trace_event *event);
void recording_close(struct trace_reader *reader);

#endif
