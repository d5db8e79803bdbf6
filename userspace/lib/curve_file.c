// SPDX-License-Identifier: GPL-2.0
/* Reading the mrc format. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define MAX_ROWS (1 << 20)
#define FORMAT_VERSION 1

#define KEY(field)                                           \
	{                                                    \
#field, offsetof(struct pathmm_curve, field) \
	}

static const struct {
	const char *name;
	size_t offset;
} keys[] = {
	KEY(version),
	KEY(window_ns),
	KEY(floor_bytes),
	KEY(page_bytes),
	KEY(cpu_ns),
	KEY(user_ns),
	KEY(first_touches),
	KEY(references),
	KEY(samples),
	KEY(resolution_bytes),
	KEY(stack_bytes),
	KEY(active_bytes),
	KEY(uncovered_bytes),
	KEY(unseen_bytes),
	KEY(dropped),
	KEY(paused),
	KEY(end_ns),
	KEY(unswappable_bytes),
	KEY(foreign_bytes),
	KEY(unfound_bytes),
	KEY(hugetlb_bytes),
	KEY(huge_bytes),
	KEY(lazy_bytes),
	KEY(peak_anon_bytes),
	KEY(peak_uncached_bytes),
	KEY(earlier_peak_bytes),
	KEY(found_touches),
	KEY(prefaulted_touches),
	KEY(bounded),
	KEY(borrowed_bytes),
	KEY(peak_borrowed_shmem_bytes),
	KEY(write_room_bytes),
	KEY(split_bytes),
	KEY(paged_touches),
	KEY(crowded),
};

#define KEY_COUNT (sizeof(keys) / sizeof(keys[0]))

const char *pathmm_curve_header(const struct pathmm_curve *curve, size_t index,
				uint64_t *value)
{
	if (index >= KEY_COUNT)
		return NULL;
	memcpy(value, (const char *)curve + keys[index].offset, sizeof(*value));
	return keys[index].name;
}

static int parse_header(const struct line_reader *reader, char *line,
			struct pathmm_curve *curve)
{
	const char *key = libpathmm_next_word(&line);
	uint64_t value;

	for (size_t i = 0; i < KEY_COUNT; i++) {
		if (strcasecmp(key, keys[i].name) != 0)
			continue;
		if (!libpathmm_parse_u64(libpathmm_next_word(&line), &value))
			return libpathmm_malformed(
				reader, "the value must be a whole number");
		memcpy((char *)curve + keys[i].offset, &value, sizeof(value));
	}
	if (curve->version > FORMAT_VERSION)
		return libpathmm_fail(EPROTO,
				      "%s has format version %" PRIu64
				      "; upgrade pathmm's tools to read it",
				      reader->name, curve->version);
	return 0;
}

static bool parse_count(const char *word, double *count)
{
	uint64_t whole;
	char *end;

	/* The module writes no others, and strtod() takes ten times as long. */
	if (libpathmm_parse_u64(word, &whole)) {
		*count = (double)whole;
		return true;
	}
	*count = strtod(word, &end);
	return !*end && isfinite(*count) && *count >= 0;
}

/* Later columns mean nothing to us unless the curve says that it is @bounded. */
static bool parse_point(char *line, bool bounded, struct pathmm_point *point,
			struct pathmm_bound *bound)
{
	double *optional[] = {
		&point->anon,  &point->file,  &point->error,
		&bound->lower, &bound->upper, &bound->cache_upper
	};

	if (!libpathmm_parse_u64(libpathmm_next_word(&line), &point->size) ||
	    !*line || !parse_count(libpathmm_next_word(&line), &point->misses))
		return false;
	for (size_t i = 0; i < (bounded ? 6 : 3); i++)
		if (!parse_count(libpathmm_next_word(&line), optional[i]))
			return false;
	return true;
}

static int parse_row(const struct line_reader *reader, char *line,
		     struct pathmm_curve *curve)
{
	size_t count = curve->count;
	struct pathmm_point point;
	struct pathmm_bound bound = {};

	if (!parse_point(line, curve->bounded, &point, &bound))
		return libpathmm_malformed(
			reader,
			"expected a size in bytes, then counts of misses");
	if (count && point.size <= curve->points[count - 1].size)
		return libpathmm_malformed(reader, "sizes must ascend");
	if (count == MAX_ROWS)
		return libpathmm_malformed(reader,
					   "a curve has at most 1048576 rows");
	if (libpathmm_make_room(&curve->points, count, sizeof(point)) ||
	    libpathmm_make_room(&curve->bounds, count, sizeof(bound)))
		return -ENOMEM;
	curve->bounds[count] = bound;
	curve->points[curve->count++] = point;
	return 0;
}

static int parse_line(const struct line_reader *reader, char *line, void *curve)
{
	return *line == '#' ? parse_header(reader, line + 1, curve) :
			      parse_row(reader, line, curve);
}

int pathmm_curve_parse(FILE *file, const char *name,
		       struct pathmm_curve **curve)
{
	struct pathmm_curve *parsed = calloc(1, sizeof(*parsed));
	int err;

	if (!parsed)
		return libpathmm_fail(ENOMEM, "out of memory");
	err = libpathmm_parse_lines(file, name, parse_line, parsed);
	if (!err && !parsed->count)
		err = libpathmm_fail(EINVAL, "%s is no curve: it has no rows",
				     name);
	/* Or else a file that has lost its last columns would size to nothing. */
	for (size_t i = 0; !err && parsed->bounded && i < parsed->count; i++)
		if (parsed->bounds[i].upper < parsed->points[i].misses)
			err = libpathmm_fail(
				EINVAL,
				"%s has misses above their upper bound; save it again with all of its columns",
				name);
	if (err) {
		pathmm_curve_free(parsed);
		return err;
	}
	if (!parsed->page_bytes)
		parsed->page_bytes = 4096;
	*curve = parsed;
	return 0;
}

int pathmm_curve_load(const char *path, struct pathmm_curve **curve)
{
	FILE *file = fopen(path, "re");
	int err;

	if (!file)
		return libpathmm_fail_errno("open", path);
	err = pathmm_curve_parse(file, path, curve);
	fclose(file);
	return err;
}

int pathmm_curve_read(const struct pathmm_cgroup *cgroup, enum pathmm_span span,
		      struct pathmm_curve **curve)
{
	const char *name = span == PATHMM_TOTAL ? "mrc_total" :
			   span == PATHMM_DAY	? "mrc_day" :
			   span == PATHMM_WEEK	? "mrc_week" :
						  "mrc";
	FILE *file;
	int err = libpathmm_fopen(cgroup, name, &file);

	if (err)
		return err;
	err = pathmm_curve_parse(file, name, curve);
	fclose(file);
	return err;
}

void pathmm_curve_free(struct pathmm_curve *curve)
{
	if (!curve)
		return;
	free(curve->points);
	free(curve->bounds);
	free(curve);
}
