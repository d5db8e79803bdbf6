// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "daemon/observe/swap.h"
#include "daemon/tuning.h"

/* The third number in mm_stat is the memory that the device takes. */
static double zram_bytes(const char *device)
{
	char file[96], line[256], *rest = line;
	double bytes = 0;

	snprintf(file, sizeof(file), "../sys/block/%s/mm_stat", device);
	first_line(proc_dir(), file, line, sizeof(line));
	for (int field = 0; field < 3; field++)
		bytes = strtod(rest, &rest);
	return bytes;
}

static void read_devices(struct swap *swap, uint64_t used)
{
	char line[PATH_MAX], device[32];
	int devices = 0, zrams = 0;
	double bytes = 0;
	FILE *file;

	snprintf(line, sizeof(line), "%s/swaps", proc_dir());
	file = fopen(line, "re");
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
	char meminfo[FILE_TEXT], swappiness[8];
	struct swap swap = { 0 };
	uint64_t total, unused;

	file_text(proc_dir(), "meminfo", meminfo, sizeof(meminfo));
	total = kib_after(meminfo, "SwapTotal:");
	unused = kib_after(meminfo, "SwapFree:");
	read_devices(&swap, excess(total, unused));
	first_line(proc_dir(), "sys/vm/swappiness", swappiness,
		   sizeof(swappiness));
	/* At swappiness 0, reclaim for a cgroup's limit never swaps. */
	if (strcmp(swappiness, "0") != 0 && swap.residue < MAX_RESIDUE)
		swap.room = excess(unused, total / SWAP_RESERVE_PARTS);
	return swap;
}
