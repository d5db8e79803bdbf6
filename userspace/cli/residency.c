// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "residency.h"

static struct pathmm_stat *load(const char *dir, const char *file)
{
	char path[2 * PATHMM_PATH_MAX];
	struct pathmm_stat *stat;

	snprintf(path, sizeof(path), "%s/%s", dir, file);
	return pathmm_stat_load(path, &stat) ? NULL : stat;
}

static struct pathmm_stat *load_proc(const char *file)
{
	return load(secure_getenv("PATHMM_PROC") ?: "/proc", file);
}

bool residency_is_swappy(void)
{
	/* Its one number reads as a key. */
	struct pathmm_stat *swappiness = load_proc("sys/vm/swappiness");
	bool swappy = !swappiness || !pathmm_stat_text(swappiness, "0");

	pathmm_stat_free(swappiness);
	return swappy;
}

static bool machine_has_swap(void)
{
	struct pathmm_stat *meminfo = load_proc("meminfo");
	const char *total = meminfo ? pathmm_stat_text(meminfo, "SwapTotal:") :
				      NULL;
	bool has = total && strtoull(total, NULL, 10);

	pathmm_stat_free(meminfo);
	return has;
}

bool residency_has_swap(const struct pathmm_cgroup *cgroup)
{
	struct pathmm_cgroup level;
	uint64_t allowed;

	if (!machine_has_swap())
		return false;
	if (!cgroup)
		return true;
	level = *cgroup;
	while (!pathmm_cgroup_read_u64(&level, "memory.swap.max", &allowed)) {
		char *slash = strrchr(level.dir, '/');

		if (!allowed || !slash)
			return allowed;
		*slash = '\0';
	}
	return true;
}

static uint64_t read_or_zero(const struct pathmm_cgroup *cgroup,
			     const char *file)
{
	uint64_t bytes;

	return pathmm_cgroup_read_u64(cgroup, file, &bytes) ? 0 : bytes;
}

static void raise_to(uint64_t *most, uint64_t bytes, uint64_t less)
{
	*most = MAX(*most, bytes - MIN(bytes, less));
}

void residency_observe(struct residency *residency,
		       const struct pathmm_cgroup *cgroup)
{
	/* First, so that the peak lies between two readings of the cache. */
	uint64_t peak = read_or_zero(cgroup, "memory.peak");
	struct pathmm_stat *stat = load(cgroup->dir, "memory.stat");
	uint64_t anon, file, shmem, cache;

	residency->can_swap = residency_has_swap(cgroup) &&
			      residency_is_swappy();
	if (!stat)
		return;
	anon = pathmm_stat_u64(stat, "anon");
	file = pathmm_stat_u64(stat, "file");
	shmem = MIN(pathmm_stat_u64(stat, "shmem"), file);
	cache = file - shmem;
	raise_to(&residency->cache_bytes, cache, 0);
	/* Locked pages of files are no cache that could go. */
	cache -= MIN(cache, pathmm_stat_u64(stat, "unevictable"));
	pathmm_stat_free(stat);

	raise_to(&residency->swap_backed_bytes, anon + shmem, 0);
	raise_to(&residency->peak_bytes, peak, cache);
	raise_to(&residency->peak_bound_bytes, peak,
		 MIN(cache, residency->last_cache_bytes));
	residency->last_cache_bytes = cache;
	residency->held_bytes =
		anon + file + read_or_zero(cgroup, "memory.swap.current");
}
