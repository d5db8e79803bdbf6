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
	char *end;

	if (!isdigit((unsigned char)text[0]))
		return false;
	errno = 0;
	*value = strtoull(text, &end, 10);
	return !errno && !*end;
}

/* Returns 1, 0 at the end of the file, or a negative errno. */
static int fill_buffer(struct line_reader *reader)
{
	size_t length = 0;
	int c;

	reader->number++;
	while ((c = getc(reader->file)) != EOF && c != '\n') {
		if (!c || length == sizeof(reader->buffer) - 1)
			return libpathmm_fail(EINVAL, "%s:%lu: %s",
					      reader->name, reader->number,
					      c ? "the line is too long" :
						  "not ASCII or UTF-8 text");
		reader->buffer[length++] = (char)c;
	}
	if (ferror(reader->file))
		return libpathmm_fail_errno("read", reader->name);
	while (length && isspace((unsigned char)reader->buffer[length - 1]))
		length--;
	reader->buffer[length] = '\0';
	return c != EOF || length;
}

int libpathmm_next_line(struct line_reader *reader, char **line)
{
	int got;

	while ((got = fill_buffer(reader)) > 0) {
		*line = reader->buffer;
		if (reader->number == 1 && !strncmp(*line, "\xef\xbb\xbf", 3))
			*line += 3;
		*line += strspn(*line, " \t");
		if (**line)
			break;
	}
	return got;
}

char *libpathmm_next_word(char **rest)
{
	char *word = *rest + strspn(*rest, " \t");
	char *end = word + strcspn(word, " \t");

	*rest = end + strspn(end, " \t");
	*end = '\0';
	return word;
}
