// SPDX-License-Identifier: GPL-2.0
/* Reading the files "stack", "dead" and "regions". */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "internal.h"

#define FORMAT_VERSION 1

static const char *const patterns[] = {
	[PATHMM_NO_PATTERN] = "unknown", [PATHMM_LOOP] = "loop",
	[PATHMM_STREAM] = "stream",	 [PATHMM_UNIFORM] = "uniform",
	[PATHMM_SKEWED] = "skewed",
};

const char *pathmm_pattern_name(enum pathmm_pattern pattern)
{
	return patterns[pattern < ARRAY_SIZE(patterns) ? pattern :
							 PATHMM_NO_PATTERN];
}

/* Takes @count numbers, decimal or with 0x, off *@line. */
static bool take_numbers(char **line, uint64_t *values, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const char *word = libpathmm_next_word(line);
		char *end;

		errno = 0;
		values[i] = strtoull(word, &end, strchr(word, 'x') ? 16 : 10);
		if (!isdigit((unsigned char)*word) || errno || *end)
			return false;
	}
	return true;
}

/* Takes "kind pid address [length] device inode offset". */
static bool take_extent(char **line, bool has_length,
			struct pathmm_extent *extent)
{
	uint64_t where[2], file[3];

	libpathmm_next_word(line);
	if (!take_numbers(line, where, 2) ||
	    !take_numbers(line, &extent->length, has_length) ||
	    !take_numbers(line, file, 3))
		return false;
	extent->pid = (uint32_t)where[0];
	extent->address = where[1];
	extent->device = (uint32_t)file[0];
	extent->inode = file[1];
	extent->offset = file[2];
	return true;
}

static int parse_header(const struct line_reader *reader, const char *key,
			char *rest, struct pathmm_extents *into)
{
	uint64_t version = 0;
	const struct {
		const char *key;
		uint64_t *value;
	} known[] = {
		{ "version", &version },
		{ "resolution_bytes", &into->resolution_bytes },
		{ "stack_bytes", &into->stack_bytes },
		{ "memory_bytes", &into->memory_bytes },
		{ "dead_bytes", &into->dead_bytes },
		{ "right", &into->right },
		{ "wrong", &into->wrong },
	};

	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		if (!strcmp(key, known[i].key) &&
		    !take_numbers(&rest, known[i].value, 1))
			return libpathmm_malformed(
				reader, "the value must be a whole number");
	if (version > FORMAT_VERSION)
		return libpathmm_malformed(
			reader,
			"the format is of a later release; upgrade pathmm's tools to read it");
	return 0;
}

/* A row of "stack" begins with its depth, and one of "dead" ends with it. */
static int parse_list(const struct line_reader *reader, char *line,
		      void *context)
{
	struct pathmm_extents *list = context;
	struct pathmm_extent row = { .length = list->resolution_bytes };
	bool of_stack = isdigit((unsigned char)*line);

	if (*line == '#') {
		char *rest = line + 1;
		const char *key = libpathmm_next_word(&rest);

		return parse_header(reader, key, rest, list);
	}
	if (!take_numbers(&line, &row.depth, of_stack) ||
	    !take_extent(&line, !of_stack, &row) ||
	    !take_numbers(&line, &row.depth, !of_stack))
		return libpathmm_malformed(reader,
					   "expected a place and its depth");
	if (libpathmm_make_room(&list->items, list->count, sizeof(row)))
		return -ENOMEM;
	list->items[list->count++] = row;
	return 0;
}

static int parse_heading(const struct line_reader *reader, char *line,
			 struct pathmm_regions *regions)
{
	struct pathmm_region_curve region = { 0 };
	bool fine = take_extent(&line, true, &region.place);
	const char *pattern = libpathmm_next_word(&line);

	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++)
		if (!strcmp(pattern, patterns[i]))
			region.pattern = i;
	region.prefers_mru = !strcmp(libpathmm_next_word(&line), "mru");
	if (!fine || !take_numbers(&line, &region.used_bytes, 1))
		return libpathmm_malformed(
			reader,
			"expected a place, its pattern, its policy and its size");
	if (libpathmm_make_room(&regions->items, regions->count,
				sizeof(region)))
		return -ENOMEM;
	regions->items[regions->count++] = region;
	return 0;
}

static int parse_point(const struct line_reader *reader, char *line,
		       struct pathmm_regions *regions)
{
	struct pathmm_region_curve *region;
	uint64_t row[3];

	if (!regions->count || !take_numbers(&line, row, 3))
		return libpathmm_malformed(
			reader,
			"expected a region's size and two counts of misses");
	region = &regions->items[regions->count - 1];
	if (libpathmm_make_room(&region->points, region->count,
				sizeof(*region->points)))
		return -ENOMEM;
	region->points[region->count++] =
		(struct pathmm_region_point){ row[0], row[1], row[2] };
	return 0;
}

static int parse_regions(const struct line_reader *reader, char *line,
			 void *context)
{
	struct pathmm_regions *regions = context;
	struct pathmm_extents header = { .resolution_bytes =
						 regions->resolution_bytes };
	char *rest = line + 1;
	const char *key;
	int err;

	if (*line != '#')
		return parse_point(reader, line, regions);
	key = libpathmm_next_word(&rest);
	if (!strcmp(key, "region"))
		return parse_heading(reader, rest, regions);
	err = parse_header(reader, key, rest, &header);
	regions->resolution_bytes = header.resolution_bytes;
	return err;
}

/* @into is NULL if there was no memory for it. */
static int read_file(const struct pathmm_cgroup *cgroup, const char *name,
		     line_parser *parse, void *into)
{
	FILE *file;
	int err;

	if (!into)
		return libpathmm_fail(ENOMEM, "out of memory");
	err = libpathmm_fopen(cgroup, name, &file);
	if (err)
		return err;
	err = libpathmm_parse_lines(file, name, parse, into);
	fclose(file);
	return err;
}

static int read_list(const struct pathmm_cgroup *cgroup, const char *name,
		     struct pathmm_extents **list)
{
	struct pathmm_extents *parsed = calloc(1, sizeof(*parsed));
	int err = read_file(cgroup, name, parse_list, parsed);

	if (err)
		pathmm_extents_free(parsed);
	else
		*list = parsed;
	return err;
}

int pathmm_stack_read(const struct pathmm_cgroup *cgroup,
		      struct pathmm_extents **stack)
{
	return read_list(cgroup, "stack", stack);
}

int pathmm_dead_read(const struct pathmm_cgroup *cgroup,
		     struct pathmm_extents **dead)
{
	return read_list(cgroup, "dead", dead);
}

void pathmm_extents_free(struct pathmm_extents *extents)
{
	if (extents)
		free(extents->items);
	free(extents);
}

int pathmm_regions_read(const struct pathmm_cgroup *cgroup,
			struct pathmm_regions **regions)
{
	struct pathmm_regions *parsed = calloc(1, sizeof(*parsed));
	int err = read_file(cgroup, "regions", parse_regions, parsed);

	if (err)
		pathmm_regions_free(parsed);
	else
		*regions = parsed;
	return err;
}

void pathmm_regions_free(struct pathmm_regions *regions)
{
	if (!regions)
		return;
	for (size_t i = 0; i < regions->count; i++)
		free(regions->items[i].points);
	free(regions->items);
	free(regions);
}
