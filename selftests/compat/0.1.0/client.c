// SPDX-License-Identifier: GPL-2.0
/* client CGROUP CURVE: uses libpathmm on a mock whose curve is line.mrc. */
#include <assert.h>
#include <errno.h>
#include <pathmm.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MIB (1ULL << 20)

static void use_sizes(void)
{
	char text[PATHMM_SIZE_TEXT];
	uint64_t bytes;

	assert(!pathmm_parse_size("1.5g", &bytes) && bytes == 1536 * MIB);
	assert(!strcmp(pathmm_format_size(bytes, text), "1.50 GiB"));
	assert(pathmm_parse_size("much", &bytes) == -EINVAL && *pathmm_error());
}

static void use_cgroup(const struct pathmm_cgroup *cgroup)
{
	struct pathmm_cgroup *all;
	uint64_t bytes;
	size_t count;

	assert(!pathmm_check_module() && pathmm_cgroup_exists(cgroup));
	assert(!pathmm_cgroup_write(cgroup, "memory.high", "33554432"));
	assert(pathmm_cgroup_limit(cgroup) == 32 * MIB);
	assert(!pathmm_cgroup_read_u64(cgroup, "memory.max", &bytes));
	assert(bytes == UINT64_MAX);
	assert(!pathmm_attach(cgroup, "mode=full") && !pathmm_pause(cgroup));
	assert(!pathmm_resume(cgroup) && !pathmm_detach(cgroup));
	assert(!close(pathmm_open(cgroup, "trace", 0)));
	assert(!pathmm_list(&all, &count) && count == 1);
	assert(all->id == cgroup->id && !strcmp(all->dir, cgroup->dir));
	free(all);
}

static void use_curve(struct pathmm_curve *curve, uint64_t window_ns)
{
	struct pathmm_point point = pathmm_curve_at(curve, 16 * MIB);
	uint64_t value;

	assert(curve->count == 3 && curve->points[1].size == 32 * MIB);
	assert(curve->window_ns == window_ns && curve->uncovered_bytes == MIB);
	assert(point.misses == 48000 && point.anon == 36000);
	assert(point.file == 12000 && point.error == 480);
	assert(pathmm_curve_misses(curve, 48 * MIB) == 16000);
	assert(pathmm_curve_size_for_misses(curve, 32000) == 32 * MIB);
	assert(pathmm_curve_slowdown(curve, 32 * MIB, 31250) == 1);
	assert(pathmm_curve_size_for_slowdown(curve, 1, 31250) == 32 * MIB);
	assert(!strcmp(pathmm_curve_header(curve, 1, &value), "window_ns"));
	assert(value == window_ns);
	pathmm_curve_free(curve);
}

int main(int argc, char **argv)
{
	struct pathmm_cgroup cgroup;
	struct pathmm_curve *curve;
	struct pathmm_stat *stat;

	assert(argc == 3);
	use_sizes();
	assert(pathmm_cgroup_resolve("absent", &cgroup) == -ENOENT);
	assert(!pathmm_cgroup_resolve(argv[1], &cgroup));
	use_cgroup(&cgroup);
	assert(!pathmm_curve_load(argv[2], &curve));
	use_curve(curve, 2000000000);
	assert(!pathmm_curve_read(&cgroup, PATHMM_WINDOW, &curve));
	use_curve(curve, 2000000000);
	assert(!pathmm_curve_read(&cgroup, PATHMM_TOTAL, &curve));
	assert(curve->window_ns == 9000000000);
	pathmm_curve_free(curve);
	assert(!pathmm_stat_read(&cgroup, &stat));
	assert(!strcmp(pathmm_stat_text(stat, "path"), cgroup.path));
	assert(!pathmm_stat_u64(stat, "absent"));
	pathmm_stat_free(stat);
	return 0;
}
