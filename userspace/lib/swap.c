// SPDX-License-Identifier: GPL-2.0
/* Whether a cgroup can swap, and how much memory that would free. */
#include <string.h>

#include "base/files.h"
#include "internal.h"
#include "swap.h"

/*
 * Until its own pages show how well they compress, zswap is taken to hold so much more at
 * half its size. Most memory shrinks to a third.
 */
#define ZSWAP_PRIOR_BYTES (16 * MIB)

/* The least value of @file in the cgroup and its ancestors. */
static uint64_t least_above(const struct pathmm_cgroup *cgroup,
			    const char *file)
{
	struct pathmm_cgroup level = *cgroup;
	uint64_t least = UNLIMITED, value;
	char *slash;

	while (!pathmm_cgroup_read_u64(&level, file, &value)) {
		least = min_u64(least, value);
		slash = strrchr(level.dir, '/');
		if (!slash)
			break;
		*slash = '\0';
	}
	return least;
}

enum pathmm_swap pathmm_swap_of(const struct pathmm_cgroup *cgroup)
{
	char text[FILE_TEXT];

	file_text(proc_dir(), "meminfo", text, sizeof(text));
	if (!kib_after(text, "SwapTotal:"))
		return PATHMM_NO_SWAP_DEVICE;
	if (cgroup && !least_above(cgroup, "memory.swap.max"))
		return PATHMM_SWAP_FORBIDDEN;
	first_line(proc_dir(), "sys/vm/swappiness", text, sizeof(text));
	return strcmp(text, "0") != 0 ? PATHMM_SWAPS : PATHMM_NO_SWAPPINESS;
}

static bool uses_zswap(const struct pathmm_cgroup *cgroup)
{
	char enabled[4];

	first_line(proc_dir(), "../sys/module/zswap/parameters/enabled",
		   enabled, sizeof(enabled));
	return *enabled == 'Y' && least_above(cgroup, "memory.zswap.max");
}

void libpathmm_count_swap(const struct pathmm_cgroup *cgroup, const char *stat,
			  struct pathmm_holdings *holdings)
{
	uint64_t room = least_above(cgroup, "memory.swap.max"), own;
	char meminfo[FILE_TEXT];

	if (pathmm_cgroup_read_u64(cgroup, "memory.swap.current", &own))
		own = 0;
	file_text(proc_dir(), "meminfo", meminfo, sizeof(meminfo));
	if (text_after(meminfo, "SwapFree:"))
		room = min_u64(room, add_capped(own, kib_after(meminfo,
							       "SwapFree:")));
	/* 0 would mean that it is not known. */
	holdings->swap_room_bytes = max_u64(room, 1);
	holdings->zswap_bytes = number_after(stat, "zswap");
	if (uses_zswap(cgroup))
		holdings->zswap_ppm =
			(uint64_t)(1e6 *
				   ((double)holdings->zswap_bytes +
				    0.5 * ZSWAP_PRIOR_BYTES) /
				   (double)(number_after(stat, "zswapped") +
					    ZSWAP_PRIOR_BYTES));
}
