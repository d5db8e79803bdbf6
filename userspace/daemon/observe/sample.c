// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "daemon/observe/discover.h"
#include "daemon/observe/sample.h"
#include "daemon/tuning.h"
#include "lib/holdings.h"

#define MAX_DEPTH 4 /* of the descendants whose limits count */

/* @otherwise stands for "max" and for a file that is absent. */
static uint64_t number(const char *dir, const char *file, uint64_t otherwise)
{
	char line[32], *end;
	uint64_t value =
		strtoull(first_line(dir, file, line, sizeof(line)), &end, 10);

	return end > line ? value : otherwise;
}

static bool read_pressure(const char *dir, const char *file, uint64_t *some_ns)
{
	char line[128];
	const char *total =
		strstr(first_line(dir, file, line, sizeof(line)), "total=");

	*some_ns = total ? 1000 * strtoull(total + 6, NULL, 10) : 0;
	return total;
}

static uint64_t limit_of(const char *dir)
{
	return min_u64(number(dir, "memory.max", UNLIMITED),
		       number(dir, "memory.high", UNLIMITED));
}

static uint64_t swap_room_of(const char *dir)
{
	/* Above memory.swap.high, the kernel throttles as it does at high. */
	uint64_t limit = min_u64(number(dir, "memory.swap.max", UNLIMITED),
				 number(dir, "memory.swap.high", UNLIMITED));

	if (limit == UNLIMITED)
		return limit;
	return excess(limit - limit / SWAP_RESERVE_PARTS,
		      number(dir, "memory.swap.current", 0));
}

static uint64_t least_up_to_root(const char *start,
				 uint64_t (*value_of)(const char *dir))
{
	size_t root_length = strlen(pathmm_cgroup_root() ?: start);
	uint64_t least = UNLIMITED;
	char dir[PATHMM_PATH_MAX], *slash;

	snprintf(dir, sizeof(dir), "%s", start);
	while (strlen(dir) > root_length && (slash = strrchr(dir, '/'))) {
		least = min_u64(least, value_of(dir));
		*slash = '\0';
	}
	return least;
}

uint64_t sample_room(const char *dir)
{
	return least_up_to_root(dir, limit_of);
}

static uint64_t anon_in(const char *stat)
{
	return excess(number_after(stat, "active_anon") +
			      number_after(stat, "inactive_anon"),
		      number_after(stat, "swapcached"));
}

/* What reclaim must leave to a cgroup's descendants. */
struct reserved {
	uint64_t min; /* by their memory.min */
	uint64_t anon; /* by their swap limits, as Kubernetes sets them */
};

// NOLINTNEXTLINE(misc-no-recursion): at most @depth deep
static struct reserved reserved_below(const char *dir, int depth)
{
	DIR *children = depth ? opendir(dir) : NULL;
	struct reserved sum = { 0 };
	const struct dirent *entry;

	while (children && (entry = readdir(children))) {
		char child[PATHMM_PATH_MAX], stat[FILE_TEXT];

		if (!is_child(entry) ||
		    snprintf(child, sizeof(child), "%s/%s", dir,
			     entry->d_name) >= (int)sizeof(child))
			continue;
		if (!*file_text(child, "memory.stat", stat, sizeof(stat)))
			continue;
		sum.min = add_capped(sum.min, number(child, "memory.min", 0));
		sum.anon += max_u64(excess(anon_in(stat), swap_room_of(child)),
				    reserved_below(child, depth - 1).anon);
	}
	if (children)
		closedir(children);
	return sum;
}

static int read_memory_stat(const struct pathmm_cgroup *cgroup,
			    struct sample *sample)
{
	const char *dir = cgroup->dir;
	char stat[FILE_TEXT];
	struct reserved below;

	if (!*file_text(dir, "memory.stat", stat, sizeof(stat)))
		return -ENOENT;
	libpathmm_count_holdings(cgroup, stat, &sample->holdings);
	sample->anon = anon_in(stat);
	sample->unreclaimable = sample->holdings.kernel_bytes +
				number_after(stat, "unevictable");
	sample->swapped = excess(number(dir, "memory.swap.current", 0),
				 number_after(stat, "swapcached"));
	sample->file_refaults = number_after(stat, "workingset_refault_file");
	sample->refaults = number_after(stat, "workingset_refault_anon") +
			   sample->file_refaults;
	sample->zswapped = number_after(stat, "zswapped");
	sample->reclaimed = number_after(stat, "pgsteal");
	sample->major_faults = number_after(stat, "pgmajfault");
	below = reserved_below(dir, MAX_DEPTH);
	sample->min = max_u64(sample->min, below.min);
	if (below.anon)
		sample->swap_room = min_u64(sample->swap_room,
					    excess(sample->anon, below.anon));
	return 0;
}

static void read_counters(const char *dir, struct sample *sample)
{
	char text[FILE_TEXT];

	file_text(dir, "memory.events", text, sizeof(text));
	sample->high_events = number_after(text, "high");
	file_text(dir, "cpu.stat", text, sizeof(text));
	sample->cpu_ns = 1000 * number_after(text, "usage_usec");
	sample->user_ns = 1000 * number_after(text, "user_usec");
	sample->has_pressure =
		read_pressure(dir, "memory.pressure", &sample->memory_wait_ns);
	read_pressure(dir, "io.pressure", &sample->io_wait_ns);
	read_pressure(dir, "cpu.pressure", &sample->cpu_wait_ns);
}

int sample_cgroup(const struct pathmm_cgroup *cgroup, struct sample *sample)
{
	const char *dir = cgroup->dir;

	*sample = (struct sample){
		.time_ns = monotonic_ns(),
		.low = number(dir, "memory.low", UNLIMITED),
		.min = number(dir, "memory.min", UNLIMITED),
		.own_max = number(dir, "memory.max", UNLIMITED),
		.swap_room = least_up_to_root(dir, swap_room_of),
	};
	sample->max =
		min_u64(sample->own_max, sample_room(dirname(strdupa(dir))));
	read_counters(dir, sample);
	/* These come last, so that success shows that the cgroup was there. */
	return read_memory_stat(cgroup, sample) ?:
		       pathmm_cgroup_read_u64(cgroup, "memory.current", &sample->current) ?:
		       pathmm_cgroup_read_u64(cgroup, "memory.high",
					      &sample->high);
}
