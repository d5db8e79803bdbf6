// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <error.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/sysinfo.h>

#include "sizing.h"

bool sizing_can_swap(const struct pathmm_cgroup *cgroup)
{
	struct pathmm_cgroup level;
	struct sysinfo info;
	uint64_t allowed;

	if (sysinfo(&info) || !info.totalswap)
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

void sizing_observe(struct residency *residency,
		    const struct pathmm_cgroup *cgroup)
{
	char path[PATHMM_PATH_MAX + sizeof("/memory.stat")];
	uint64_t anon, file, shmem;
	struct pathmm_stat *stat;

	snprintf(path, sizeof(path), "%s/memory.stat", cgroup->dir);
	if (pathmm_stat_load(path, &stat))
		return;
	anon = pathmm_stat_u64(stat, "anon");
	file = pathmm_stat_u64(stat, "file");
	shmem = MIN(pathmm_stat_u64(stat, "shmem"), file);
	pathmm_stat_free(stat);
	residency->swap_backed_bytes =
		MAX(residency->swap_backed_bytes, anon + shmem);
	residency->cache_bytes = MAX(residency->cache_bytes, file - shmem);
}

/* The same curve in nanoseconds lost, or in misses if the cost is unknown. */
static struct pathmm_point *price(const struct sizing *sizing,
				  const struct pathmm_curve *curve)
{
	struct pathmm_point *points = calloc(curve->count, sizeof(*points));
	double anon_ns = fmax(sizing->cost.anon_ns, 1);
	double file_ns = fmax(sizing->cost.file_ns, 1);

	if (!points) {
		error(0, ENOMEM, "cannot size the curve");
		exit(EXIT_FAILURE);
	}
	if (!sizing->residency.can_swap)
		anon_ns = 0;
	for (size_t i = 0; i < curve->count; i++) {
		const struct pathmm_point *point = &curve->points[i];
		double anon = fmin(point->anon, point->misses);

		points[i].size = point->size;
		points[i].misses =
			anon * anon_ns + (point->misses - anon) * file_ns;
	}
	return points;
}

static uint64_t saturating_add(uint64_t a, uint64_t b)
{
	return a + b < a ? UINT64_MAX : a + b;
}

static struct sizing_level size_level(const struct residency *residency,
				      const struct pathmm_curve *priced,
				      double slowdown)
{
	uint64_t size = pathmm_curve_size_for_slowdown(priced, slowdown, 1);
	struct sizing_level level = { .slowdown = slowdown };

	level.at_floor = size < priced->floor_bytes;
	size = MAX(size, priced->floor_bytes);
	if (!residency->can_swap) {
		/* At worst, the top of the stack holds nothing but cache. */
		level.at_floor &= size < residency->cache_bytes;
		size = saturating_add(MIN(size, residency->cache_bytes),
				      residency->swap_backed_bytes);
	}
	level.bytes = saturating_add(size, priced->uncovered_bytes);
	return level;
}

void sizing_compute(struct sizing *sizing, const struct pathmm_curve *curve)
{
	static const double slowdowns[SIZING_LEVELS] = { 0, 0.01, 0.05, 0.1 };
	struct pathmm_curve priced = *curve;

	priced.points = price(sizing, curve);
	sizing->count = sizing->cost.file_ns > 0 ? SIZING_LEVELS : 1;
	for (int i = 0; i < sizing->count; i++)
		sizing->levels[i] =
			size_level(&sizing->residency, &priced, slowdowns[i]);
	free(priced.points);
}
