/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's small text files. One that is absent reads as empty. These are
 * inline, so that libpathmm can use them and export no name but its own.
 */
#ifndef PATHMM_BASE_FILES_H
#define PATHMM_BASE_FILES_H

#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Several times what memory.stat or meminfo takes. The rest is left unread. */
#define FILE_TEXT 8192

static inline const char *proc_dir(void)
{
	return secure_getenv("PATHMM_PROC") ?: "/proc";
}

static inline char *file_text(const char *dir, const char *file, char *text,
			      size_t size)
{
	char path[PATH_MAX];
	ssize_t length = 0;
	int fd = -1;

	if (snprintf(path, sizeof(path), "%s/%s", dir, file) < PATH_MAX)
		fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd >= 0) {
		length = read(fd, text, size - 1);
		close(fd);
	}
	text[length < 0 ? 0 : length] = '\0';
	return text;
}

static inline char *first_line(const char *dir, const char *file, char *line,
			       size_t size)
{
	*strchrnul(file_text(dir, file, line, size), '\n') = '\0';
	return line;
}

/* What follows @key in the line whose first word it is, or NULL. */
static inline const char *text_after(const char *text, const char *key)
{
	size_t length = strlen(key);

	for (const char *at = text; (at = strstr(at, key)); at += length)
		if ((at == text || at[-1] == '\n') &&
		    (at[length] == ' ' || at[length] == '\t'))
			return at + length;
	return NULL;
}

/* The number there, or 0. */
static inline uint64_t number_after(const char *text, const char *key)
{
	return strtoull(text_after(text, key) ?: "", NULL, 10);
}

/* The bytes in a line such as "VmHWM: 12 kB". */
static inline uint64_t kib_after(const char *text, const char *key)
{
	return 1024 * number_after(text, key);
}

#endif
