// SPDX-License-Identifier: GPL-2.0
/* Small text files, lines and words. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "internal.h"

int libpathmm_join(char path[PATHMM_PATH_MAX], const char *dir,
		   const char *name)
{
	if (snprintf(path, PATHMM_PATH_MAX, "%s/%s", dir, name) >=
	    PATHMM_PATH_MAX)
		return libpathmm_fail(ENAMETOOLONG,
				      "a path is longer than %d bytes",
				      PATHMM_PATH_MAX - 1);
	return 0;
}

int libpathmm_read_text(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length;
	int err = 0;

	text[0] = '\0';
	if (fd < 0)
		return libpathmm_fail_errno("open", path);
	length = read(fd, text, size - 1);
	if (length < 0) {
		err = libpathmm_fail_errno("read", path);
	} else {
		text[length] = '\0';
		text[strcspn(text, "\n")] = '\0';
	}
	close(fd);
	return err;
}

int libpathmm_write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
	int err = 0;

	if (fd < 0)
		return libpathmm_fail_errno("open", path);
	if (write(fd, text, strlen(text)) < 0)
		err = libpathmm_fail_errno("write", path);
	close(fd);
	return err;
}

bool libpathmm_parse_u64(const char *text, uint64_t *value)
{
	uint64_t sum = 0;

	do {
		unsigned int digit = (unsigned char)*text - '0';

		if (digit > 9 || __builtin_mul_overflow(sum, 10, &sum) ||
		    __builtin_add_overflow(sum, digit, &sum))
			return false;
	} while (*++text);
	*value = sum;
	return true;
}

/* Returns 1, 0 at the end of the file, or a negative errno. */
static int fill_buffer(struct line_reader *reader)
{
	FILE *file = reader->file;
	size_t length = 0;
	int c;

	reader->number++;
	while ((c = getc_unlocked(file)) != EOF && c != '\n') {
		if (!c || length == sizeof(reader->buffer) - 1)
			return libpathmm_malformed(
				reader, c ? "the line is too long" :
					    "not ASCII or UTF-8 text");
		reader->buffer[length++] = (char)c;
	}
	if (ferror_unlocked(file))
		return libpathmm_fail_errno("read", reader->name);
	while (length && isspace((unsigned char)reader->buffer[length - 1]))
		length--;
	reader->buffer[length] = '\0';
	return c != EOF || length;
}

static char *past_blanks(char *text)
{
	while (*text == ' ' || *text == '\t')
		text++;
	return text;
}

int libpathmm_parse_lines(FILE *file, const char *name, line_parser *parse,
			  void *context)
{
	struct line_reader reader = { .file = file, .name = name };
	int status;

	flockfile(file);
	while ((status = fill_buffer(&reader)) > 0) {
		char *line = reader.buffer;

		if (reader.number == 1 && !strncmp(line, "\xef\xbb\xbf", 3))
			line += 3;
		line = past_blanks(line);
		status = *line ? parse(&reader, line, context) : 0;
		if (status)
			break;
	}
	funlockfile(file);
	return status;
}

int libpathmm_malformed(const struct line_reader *reader, const char *why)
{
	return libpathmm_fail(EINVAL, "%s:%lu: %s", reader->name,
			      reader->number, why);
}

int libpathmm_make_room(void *array, size_t count, size_t size)
{
	void **items = array, *grown;

	/* It is full whenever its count is 0 or a power of two. */
	if (count & (count - 1))
		return 0;
	grown = reallocarray(*items, count ? 2 * count : 1, size);
	if (!grown)
		return libpathmm_fail(ENOMEM, "out of memory");
	*items = grown;
	return 0;
}

char *libpathmm_next_word(char **rest)
{
	char *word = past_blanks(*rest), *end = word;

	while (*end && *end != ' ' && *end != '\t')
		end++;
	*rest = past_blanks(end);
	*end = '\0';
	return word;
}
