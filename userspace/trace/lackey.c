// SPDX-License-Identifier: GPL-2.0
/* The output of "valgrind --tool=lackey --trace-mem=yes". */
#include "formats.h"

struct access {
	u64 address;
	u64 bytes;
	bool writes;
};

/* Takes "K ADDRESS,BYTES". K: instruction, load, store or modify. */
static inline bool take_access(struct text *text, struct access *access)
{
	char kind;

	while (text->start < text->end && *text->start == ' ')
		text->start++;
	if (text_length(*text) < 2 ||
	    (text->start[1] != ' ' && text->start[1] != '\t'))
		return false;
	kind = (char)(*text->start | 0x20);
	access->writes = kind == 's' || kind == 'm';
	if (!access->writes && kind != 'i' && kind != 'l')
		return false;
	text->start += 2;
	while (text->start < text->end && *text->start == ' ')
		text->start++;
	if (!text_take_number(text, 16, &access->address) ||
	    !text_length(*text) || *text->start != ',')
		return false;
	text->start++;
	return text_take_number(text, 10, &access->bytes);
}

static bool parse_access(struct text line, struct access *access)
{
	line = text_trim(line);
	return take_access(&line, access) && !text_length(line);
}

/* Valgrind's own "==PID==" and "--PID--", and superblocks. */
static bool is_remark(struct text line)
{
	line = text_trim(line);
	return text_length(line) > 2 &&
	       (!memcmp(line.start, "==", 2) || !memcmp(line.start, "--", 2) ||
		!memcmp(line.start, "SB ", 3));
}

bool lackey_detect(struct text sample)
{
	struct access access;
	struct text line;

	for (int i = 0; i < 200 && sample_next_line(&sample, &line); i++)
		if (parse_access(line, &access) ||
		    (is_remark(line) &&
		     memmem(line.start, text_length(line), "Lackey", 6)))
			return true;
	return false;
}

/* Takes clean lines for as long as they come. */
static void fill_quickly(struct trace_reader *reader)
{
	struct input *input = reader->input;
	struct text rest = { (char *)input->next, (char *)input->end };
	struct access access;

	while (reader->count < TRACE_BATCH && take_access(&rest, &access) &&
	       *rest.start == '\n' &&
	       reader_add_access(reader, access.address, access.bytes,
				 access.writes)) {
		input->next = (u8 *)++rest.start;
		reader->line++;
	}
}

int lackey_fill(struct trace_reader *reader)
{
	struct access access;
	struct text line;
	int status = reader_next_line(reader, &line);

	if (!status && !reader->begun && reader->line) {
		problem_set(
			reader->problem,
			"%s holds no accesses; run lackey with --trace-mem=yes",
			reader->name);
		return -1;
	}
	if (status <= 0 || is_remark(line))
		return status;
	if (!parse_access(line, &access)) {
		/* A title cannot look like the start of an access. */
		if (!reader->begun && text_length(line) > 3 &&
		    memcmp(line.start, "I  ", 3) != 0 &&
		    (line.start[0] != ' ' || line.start[2] != ' '))
			return 1;
		return reader_bad_line(
			reader, line,
			"not a lackey access; keep the program's own output apart with --log-file");
	}
	if (!reader_add_access(reader, access.address, access.bytes,
			       access.writes))
		return reader_bad_line(reader, line, "the access is too large");
	reader->begun = true;
	fill_quickly(reader);
	return 1;
}
