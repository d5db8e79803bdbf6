// SPDX-License-Identifier: GPL-2.0
#include "gauge.h"

#include <sys/sysinfo.h>
#include <unistd.h>

static bool can_swap(const struct pathmm_cgroup *cgroup)
{
	struct sysinfo system;
	uint64_t most;

	if (sysinfo(&system) || !system.totalswap)
		return false;
	return pathmm_cgroup_read_u64(cgroup, "memory.swap.max", &most) || most;
}

bool gauge_read(const struct pathmm_cgroup *cgroup, struct gauge *gauge)
{
	u64 page = getpagesize(), limit, anon, locked, fixed;
	struct pathmm_stat *stat;

	if (pathmm_cgroup_stat(cgroup, "memory.stat", &stat))
		return false;
	limit = pathmm_cgroup_limit(cgroup);
	limit = limit == UINT64_MAX ? 0 : limit;
	gauge->swaps = can_swap(cgroup);
	anon = pathmm_stat_u64(stat, "anon");
	locked = pathmm_stat_u64(stat, "unevictable");
	if (!gauge->swaps)
		locked = pmm_max(locked, anon);
	fixed = pathmm_stat_u64(stat, "kernel") + pathmm_stat_u64(stat, "sock");

	gauge->limit = limit / page;
	gauge->room = excess(limit, fixed + locked) / page;
	gauge->resident =
		excess(anon + pathmm_stat_u64(stat, "file"), locked) / page;
	gauge->refaults = pathmm_stat_u64(stat, "workingset_refault_anon") +
			  pathmm_stat_u64(stat, "workingset_refault_file");
	pathmm_stat_free(stat);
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
