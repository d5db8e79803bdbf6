// SPDX-License-Identifier: GPL-2.0
/* Lines of text, however they were saved. */
#include "formats.h"

int reader_bad_line(struct trace_reader *reader, struct text line,
		    const char *why)
{
	char shown[48] = "";

	for (size_t i = 0; i < pmm_min(text_length(line), 40); i++) {
		char c = line.start[i];

		shown[i] = c >= ' ' && c <= '~' ? c : c == '\t' ? ' ' : '?';
	}
	problem_set(reader->problem, "%s: line %llu: \"%s%s\": %s",
		    reader->name, reader->line, shown,
		    text_length(line) > 40 ? "..." : "", why);
	return -1;
}

/* Space, tab, form feed, DOS's end of file, no-break space, byte-order mark. */
static const char *const blanks[] = {
	" ", "\t", "\f", "\x1a", "\xc2\xa0", "\xef\xbb\xbf",
};

static bool trim_once(struct text *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(blanks); i++) {
		size_t length = strlen(blanks[i]);

		if (text_length(*text) < length)
			continue;
		if (!memcmp(text->start, blanks[i], length))
			text->start += length;
		else if (!memcmp(text->end - length, blanks[i], length))
			text->end -= length;
		else
			continue;
		return true;
	}
	return false;
}

struct text text_trim(struct text text)
{
	while (text.start < text.end &&
	       ((signed char)*text.start <= ' ' ||
		(signed char)text.end[-1] <= ' ') &&
	       trim_once(&text))
		;
	return text;
}

bool text_take_number(struct text *text, u32 base, u64 *value)
{
	const char *first = text->start;

	*value = 0;
	for (; text->start < text->end; text->start++) {
		u32 digit = digit_value(*text->start);

		if (digit >= base)
			break;
		if (__builtin_mul_overflow(*value, base, value) ||
		    __builtin_add_overflow(*value, digit, value))
			return false;
	}
	return text->start != first;
}

/* Takes a line that ends in LF, CRLF, CR or nothing from @text. */
static struct text take_line(struct text *text)
{
	struct text line = { text->start, text->start };

	while (line.end < text->end && *line.end != '\n' && *line.end != '\r')
		line.end++;
	text->start = line.end;
	if (text->start < text->end && *text->start == '\r')
		text->start++;
	if (text->start < text->end && *text->start == '\n')
		text->start++;
	return line;
}

bool text_is_error_cell(struct text text)
{
	static const char *const errors[] = { "#DIV/0!", "#N/A",  "#NAME?",
					      "#NULL!",	 "#NUM!", "#REF!",
					      "#VALUE!" };

	for (size_t i = 0; i < ARRAY_SIZE(errors); i++)
		if (text_length(text) >= strlen(errors[i]) &&
		    !memcmp(text.start, errors[i], strlen(errors[i])))
			return true;
	return false;
}

/* Of a block of code in Markdown. */
static bool is_fence(struct text line)
{
	return text_length(line) > 2 &&
	       (!memcmp(line.start, "```", 3) || !memcmp(line.start, "~~~", 3));
}

static bool is_comment(struct text line)
{
	line = text_trim(line);
	return !text_length(line) || *line.start == '%' ||
	       (*line.start == '#' && !text_is_error_cell(line)) ||
	       (text_length(line) == 1 && *line.start == '*') ||
	       (text_length(line) > 1 && !memcmp(line.start, "//", 2)) ||
	       is_fence(line);
}

int reader_next_line(struct trace_reader *reader, struct text *line)
{
	struct input *input = reader->input;

	do {
		struct text rest;

		if (!input_want(input, MAX_LINE_BYTES + 2))
			return -1;
		if (!input_available(input))
			return 0;
		rest = (struct text){ (char *)input->next, (char *)input->end };
		*line = take_line(&rest);
		input->next = (u8 *)rest.start;
		reader->line++;
		if (text_length(*line) > MAX_LINE_BYTES)
			return reader_bad_line(
				reader, *line,
				"longer than 64 KiB; put one reference on each line");
	} while (is_comment(*line));
	return 1;
}

struct text reader_sample(const struct trace_reader *reader)
{
	const struct input *input = reader->input;
	struct text sample = { (char *)input->next, (char *)input->end };

	while (!input->ended && sample.end > sample.start &&
	       sample.end[-1] != '\n' && sample.end[-1] != '\r')
		sample.end--;
	return sample;
}

bool sample_next_line(struct text *sample, struct text *line)
{
	while (text_length(*sample)) {
		*line = take_line(sample);
		if (!is_comment(*line))
			return true;
	}
	return false;
}
