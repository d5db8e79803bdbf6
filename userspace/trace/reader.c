// SPDX-License-Identifier: GPL-2.0
#include "formats.h"

/* Formats are told apart by this many bytes. */
#define SAMPLE_BYTES (INPUT_BYTES / 2)

static bool add_stage(struct trace_reader *reader,
		      struct input *(*stage)(struct input *source))
{
	reader->input = stage(reader->input);
	return input_want(reader->input, SAMPLE_BYTES);
}

/* Text may hold a stray control character, but not many. */
static bool is_binary(const struct input *input)
{
	size_t count = pmm_min(input_available(input), 1024), controls = 0;

	for (size_t i = 0; i < count; i++)
		controls += input->next[i] < '\t';
	return controls > 1 && controls > count / 64;
}

static bool detect(struct trace_reader *reader)
{
	enum trace_format *format = &reader->format;
	const struct input *input = reader->input;

	*format = reader->options.format;
	if (!*format && recording_detect(input->next, input_available(input)))
		*format = TRACE_RECORDING;
	if (*format == TRACE_RECORDING || *format == TRACE_ORACLE)
		return true;
	if (!add_stage(reader, input_to_utf8))
		return false;
	input = reader->input;
	if (*format)
		return true;
	if (!is_binary(input))
		*format = lackey_detect(reader_sample(reader)) ? TRACE_LACKEY :
								 TRACE_TEXT;
	else if (oracle_detect(input->next, input_available(input)))
		*format = TRACE_ORACLE;
	else
		return problem_set(
			reader->problem,
			"%s is not text, a recording or an oracleGeneral trace, nor one of them under gzip, xz or zstd; if it is, give --format",
			reader->name);
	return true;
}

static bool start(struct trace_reader *reader)
{
	reader->page_shift = pmm_log2(reader->options.page_bytes ?: 4096);
	reader->cut_short = false;
	reader->span_left = 0;
	reader->line = 0;
	reader->begun = false;
	return input_want(reader->input, SAMPLE_BYTES) &&
	       add_stage(reader, input_decompress) && detect(reader);
}

static void stop(struct trace_reader *reader)
{
	if (reader->state && reader->format == TRACE_RECORDING)
		recording_close(reader);
	free(reader->state);
	reader->state = NULL;
	input_close(reader->input, reader->file);
	reader->input = reader->file;
}

struct trace_reader *trace_open(const char *path,
				const struct trace_options *options,
				struct problem *problem)
{
	struct trace_reader *reader = must_alloc(1, sizeof(*reader));

	reader->name =
		must_strdup(strcmp(path, "-") != 0 ? path : "standard input");
	reader->options = *options;
	reader->problem = problem;
	reader->file = input_open(path, reader->name, problem);
	reader->input = reader->file;
	if (!reader->file || !start(reader)) {
		trace_close(reader);
		return NULL;
	}
	if (!options->rewindable && reader->format != TRACE_RECORDING)
		input_stop_copying(reader->file);
	return reader;
}

void trace_close(struct trace_reader *reader)
{
	if (!reader)
		return;
	stop(reader);
	input_close(reader->file, NULL);
	free(reader->name);
	free(reader);
}

bool trace_rewind(struct trace_reader *reader)
{
	stop(reader);
	return input_rewind(reader->file) && start(reader);
}

static void add_span(struct trace_reader *reader)
{
	for (; reader->span_left && reader->count < TRACE_BATCH;
	     reader->span_left--)
		reader_add(reader, reader->span_page++, reader->span_writes);
}

bool reader_add_access(struct trace_reader *reader, u64 address, u64 bytes,
		       bool writes)
{
	u64 last = address + (bytes ? bytes - 1 : 0);

	reader->span_page = address >> reader->page_shift;
	reader->span_left =
		(last >> reader->page_shift) - reader->span_page + 1;
	reader->span_writes = writes;
	if (last < address || reader->span_left > MAX_SPAN)
		return false;
	add_span(reader);
	return true;
}

int trace_read(struct trace_reader *reader, struct trace_event *event)
{
	int (*fill)(struct trace_reader * reader) = table_fill;
	int status = 1;

	if (reader->format == TRACE_RECORDING)
		return recording_read(reader, event);
	if (reader->format == TRACE_LACKEY)
		fill = lackey_fill;
	if (reader->format == TRACE_ORACLE)
		fill = oracle_fill;
	reader->count = 0;
	add_span(reader);
	while (status > 0 && reader->count < TRACE_BATCH)
		status = fill(reader);
	*event = (struct trace_event){
		.type = TRACE_PAGES,
		.pages = { reader->numbers, reader->writes, reader->count },
	};
	return status < 0 ? -1 : reader->count > 0;
}

enum trace_format trace_format_of(const struct trace_reader *reader)
{
	return reader->format;
}

u64 trace_page_bytes(const struct trace_reader *reader)
{
	return 1ULL << reader->page_shift;
}

bool trace_is_pipe(const struct trace_reader *reader)
{
	return input_is_pipe(reader->file);
}

double trace_progress(const struct trace_reader *reader)
{
	return input_progress(reader->file);
}

bool trace_cut_short(const struct trace_reader *reader)
{
	return reader->cut_short;
}
