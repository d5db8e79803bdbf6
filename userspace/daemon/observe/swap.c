// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "daemon/observe/swap.h"
#include "daemon/tuning.h"
#include "lib/internal.h"

/* The third number in mm_stat is the memory that the device takes. */
static double zram_bytes(const char *device)
{
	char file[96], line[256], *rest = line;
	double bytes = 0;

	snprintf(file, sizeof(file), "../sys/block/%s/mm_stat", device);
	libpathmm_first_line(libpathmm_proc_dir(), file, line, sizeof(line));
	for (int field = 0; field < 3; field++)
		bytes = strtod(rest, &rest);
	return bytes;
}

static void read_devices(struct swap *swap, uint64_t used)
{
	char line[PATHMM_PATH_MAX], device[32];
	int devices = 0, zrams = 0;
	double bytes = 0;
	FILE *file;

	file = libpathmm_join(line, libpathmm_proc_dir(), "swaps") ?
		       NULL :
		       fopen(line, "re");
	if (!file)
		return;
	while (fgets(line, sizeof(line), file)) {
		devices += *line == '/';
		if (sscanf(line, "/dev/%31[a-z0-9]", device) == 1 &&
		    !strncmp(device, "zram", 4)) {
			zrams++;
			bytes += zram_bytes(device);
		}
	}
	fclose(file);
	swap->only_zram = zrams && zrams == devices;
	swap->residue = bytes / (double)max_u64(used, ZRAM_SAMPLE);
}

struct swap swap_read(void)
{
	const char *proc = libpathmm_proc_dir();
	struct pathmm_stat *meminfo = libpathmm_load(proc, "meminfo");
	uint64_t total = libpathmm_kib_in(meminfo, "SwapTotal:");
	uint64_t unused = libpathmm_kib_in(meminfo, "SwapFree:");
	struct swap swap = { 0 };
	char swappiness[8];

	pathmm_stat_free(meminfo);
	read_devices(&swap, excess(total, unused));
	libpathmm_first_line(proc, "sys/vm/swappiness", swappiness,
			     sizeof(swappiness));
	/* At swappiness 0, reclaim for a cgroup's limit never swaps. */
	if (strcmp(swappiness, "0") != 0 && swap.residue < MAX_RESIDUE)
		swap.room = excess(unused, total / SWAP_RESERVE_PARTS);
	return swap;
}
