/* SPDX-License-Identifier: GPL-2.0 */
/* Shared by the library's files. Only names in pathmm_* are exported. */
#ifndef PATHMM_LIB_INTERNAL_H
#define PATHMM_LIB_INTERNAL_H

#include "base/numbers.h"
#include "pathmm.h"

void libpathmm_set_error(const char *format, ...)
	__attribute__((format(printf, 1, 2)));

/* Sets pathmm_error() and yields -@code, which must not be errno itself. */
#define libpathmm_fail(code, ...) (libpathmm_set_error(__VA_ARGS__), -(code))

/* Reports errno as "cannot @verb @path: reason" and returns it negated. */
int libpathmm_fail_errno(const char *verb, const char *path);

/* Joins @dir and @name with a slash. */
int libpathmm_join(char path[PATHMM_PATH_MAX], const char *dir,
		   const char *name);

/* Reads the first line of a file, without its newline. */
int libpathmm_read_text(const char *path, char *text, size_t size);
int libpathmm_write_text(const char *path, const char *text);

/* Takes decimal digits and nothing else. */
bool libpathmm_parse_u64(const char *text, uint64_t *value);

/* pathmm_open() for stdio. */
int libpathmm_fopen(const struct pathmm_cgroup *cgroup, const char *name,
		    FILE **file);

struct line_reader {
	FILE *file;
	const char *name;
	unsigned long number;
	char buffer[2 * PATHMM_PATH_MAX];
};

typedef int line_parser(const struct line_reader *reader, char *line,
			void *context);

/*
 * Hands each line that is not blank to @parse, less any byte order mark and the
 * white space around it, until that fails.
 */
int libpathmm_parse_lines(FILE *file, const char *name, line_parser *parse,
			  void *context);
int libpathmm_malformed(const struct line_reader *reader, const char *why);

/* Lets the array that @array points to, of @count elements, take one more. */
int libpathmm_make_room(void *array, size_t count, size_t size);

/* Cuts the first word off *@rest and returns it; "" if there is none. */
char *libpathmm_next_word(char **rest);

/* Of a path in mountinfo, which writes blanks and backslashes in octal. */
void libpathmm_unescape(char *text);

#endif
