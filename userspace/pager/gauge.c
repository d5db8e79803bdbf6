// SPDX-License-Identifier: GPL-2.0
#include "gauge.h"

#include <fcntl.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "internal.h"

static bool can_swap(const struct pathmm_cgroup *cgroup)
{
	struct sysinfo system;
	uint64_t most;

	if (sysinfo(&system) || !system.totalswap)
		return false;
	return pathmm_cgroup_read_u64(cgroup, "memory.swap.max", &most) || most;
}

/* Parsing all of memory.stat would cost more than the rest of a reading. */
#define VALUE(stat, key) number_after(stat, "\n" key " ")

static u64 number_after(const char *text, const char *label)
{
	const char *found = strstr(text, label);

	return found ? strtoull(found + strlen(label), NULL, 10) : 0;
}

/* In @text, every line follows a newline. */
static int read_stat(const struct pathmm_cgroup *cgroup, char *text,
		     size_t size)
{
	char path[PATHMM_PATH_MAX];
	int err = libpathmm_join(path, cgroup->dir, "memory.stat"), fd;
	ssize_t length;

	if (err)
		return err;
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return libpathmm_fail_errno("open", path);
	text[0] = '\n';
	length = read(fd, text + 1, size - 2);
	if (length < 0)
		err = libpathmm_fail_errno("read", path);
	else
		text[length + 1] = '\0';
	close(fd);
	return err;
}

bool gauge_read(const struct pathmm_cgroup *cgroup, struct gauge *gauge)
{
	u64 page = getpagesize(), limit, anon, locked, fixed;
	char stat[8192];

	if (read_stat(cgroup, stat, sizeof(stat)))
		return false;
	limit = pathmm_cgroup_limit(cgroup);
	limit = limit == UINT64_MAX ? 0 : limit;
	gauge->swaps = can_swap(cgroup);
	anon = VALUE(stat, "anon");
	locked = VALUE(stat, "unevictable");
	if (!gauge->swaps)
		locked = pmm_max(locked, anon);
	fixed = VALUE(stat, "kernel") + VALUE(stat, "sock");

	gauge->limit = limit / page;
	gauge->room = excess(limit, fixed + locked) / page;
	gauge->resident = excess(anon + VALUE(stat, "file"), locked) / page;
	gauge->refaults = VALUE(stat, "workingset_refault_anon") +
			  VALUE(stat, "workingset_refault_file");
	return true;
}

void gauge_push_back(const struct pathmm_cgroup *cgroup,
		     const struct gauge *gauge)
{
	u64 limit = gauge->limit * getpagesize();
	uint64_t current;
	char bytes[24];

	if (!limit ||
	    pathmm_cgroup_read_u64(cgroup, "memory.current", &current) ||
	    current <= limit)
		return;
	snprintf(bytes, sizeof(bytes), "%llu", current - limit);
	pathmm_cgroup_write(cgroup, "memory.reclaim", bytes);
}
