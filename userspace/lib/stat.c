// SPDX-License-Identifier: GPL-2.0
/* Files of "key value" lines. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define MAX_LINES 4096

/* Each of @lines is a key, a NUL, and the value. */
struct pathmm_stat {
	size_t count;
	char *lines[MAX_LINES];
};

static int add_line(const struct line_reader *reader, char *line, void *context)
{
	const char *key = libpathmm_next_word(&line);
	struct pathmm_stat *stat = context;

	if (stat->count == MAX_LINES)
		return libpathmm_fail(EINVAL, "%s has more than %d lines",
				      reader->name, MAX_LINES);
	if (asprintf(&stat->lines[stat->count], "%s%c%s", key, '\0', line) < 0)
		return libpathmm_fail(ENOMEM, "out of memory");
	stat->count++;
	return 0;
}

int pathmm_stat_parse(FILE *file, const char *name, struct pathmm_stat **stat)
{
	struct pathmm_stat *parsed = malloc(sizeof(*parsed));
	int err;

	if (!parsed)
		return libpathmm_fail(ENOMEM, "out of memory");
	parsed->count = 0;
	err = libpathmm_parse_lines(file, name, add_line, parsed);
	if (err)
		pathmm_stat_free(parsed);
	else
		*stat = parsed;
	return err;
}

static int parse_and_close(FILE *file, const char *name,
			   struct pathmm_stat **stat)
{
	int err = pathmm_stat_parse(file, name, stat);

	fclose(file);
	return err;
}

int pathmm_stat_load(const char *path, struct pathmm_stat **stat)
{
	FILE *file = fopen(path, "re");

	return file ? parse_and_close(file, path, stat) :
		      libpathmm_fail_errno("open", path);
}

int pathmm_stat_read(const struct pathmm_cgroup *cgroup,
		     struct pathmm_stat **stat)
{
	FILE *file;

	return libpathmm_fopen(cgroup, "stat", &file) ?:
		       parse_and_close(file, "stat", stat);
}

int pathmm_cgroup_stat(const struct pathmm_cgroup *cgroup, const char *file,
		       struct pathmm_stat **stat)
{
	char path[PATHMM_PATH_MAX];

	return libpathmm_join(path, cgroup->dir, file) ?:
		       pathmm_stat_load(path, stat);
}

void pathmm_stat_free(struct pathmm_stat *stat)
{
	for (size_t i = 0; stat && i < stat->count; i++)
		free(stat->lines[i]);
	free(stat);
}

const char *pathmm_stat_text(const struct pathmm_stat *stat, const char *key)
{
	for (size_t i = 0; stat && i < stat->count; i++)
		if (!strcmp(stat->lines[i], key))
			return stat->lines[i] + strlen(key) + 1;
	return NULL;
}

uint64_t pathmm_stat_u64(const struct pathmm_stat *stat, const char *key)
{
	const char *text = pathmm_stat_text(stat, key);
	uint64_t value;

	return text && libpathmm_parse_u64(text, &value) ? value : 0;
}
