// SPDX-License-Identifier: GPL-2.0
/* The file "regions": each region's pattern, and its LRU and MRU curves. */
#include <linux/sizes.h>

#include "view.h"

#define REGIONS_VERSION 1

struct snapshot {
	u32 shift;
	struct pmm_extent places[PMM_WATCHED_REGIONS];
	struct pmm_region_counts counts[PMM_WATCHED_REGIONS];
};

static void take(struct pmm_tracker *tracker, void *memory)
{
	const struct pmm_watch *watch = tracker->fast.watch;
	struct snapshot *snapshot = memory;

	snapshot->shift = watch->shift;
	for (u32 i = 0; i < PMM_WATCHED_REGIONS; i++) {
		snapshot->places[i] = watch->regions[i].place;
		snapshot->counts[i] = watch->regions[i].curves.counts;
	}
}

void pmm_show_extent(struct seq_file *out, const struct pmm_extent *extent)
{
	const char *kind = extent->address ? "anon" : "other";

	seq_printf(out, "%s %d 0x%llx %llu %u %llu %llu",
		   extent->device ? "file" : kind, extent->pid, extent->address,
		   extent->pages << PAGE_SHIFT, extent->device, extent->inode,
		   extent->device ? extent->index << PAGE_SHIFT : 0);
}

static void show_curves(struct seq_file *out,
			const struct pmm_region_counts *counts, u32 shift)
{
	for (u32 bin = 0; bin <= PMM_REGION_BINS; bin++) {
		u64 lru = pmm_region_misses(counts, PMM_LRU, bin);
		u64 mru = pmm_region_misses(counts, PMM_MRU, bin);

		seq_printf(out, "%llu %llu %llu\n",
			   (u64)pmm_region_size(bin) << shift << PAGE_SHIFT,
			   (lru << shift) / PMM_REGION_UNIT,
			   (mru << shift) / PMM_REGION_UNIT);
		if (!lru && !mru)
			break;
	}
}

static void show(struct seq_file *out, void *memory)
{
	static const char *const patterns[] = {
		[PMM_PATTERN_UNKNOWN] = "unknown",
		[PMM_PATTERN_STREAM] = "stream",
		[PMM_PATTERN_LOOP] = "loop",
		[PMM_PATTERN_UNIFORM] = "uniform",
		[PMM_PATTERN_SKEWED] = "skewed",
	};
	const struct snapshot *snapshot = memory;

	seq_printf(out, "# version %d\n", REGIONS_VERSION);
	seq_printf(out, "# resolution_bytes %lu\n",
		   PAGE_SIZE << snapshot->shift);
	for (u32 i = 0; i < PMM_WATCHED_REGIONS; i++) {
		const struct pmm_region_counts *counts = &snapshot->counts[i];

		if (!counts->pages)
			continue;
		/* Two blank lines begin a data set, for gnuplot's "index". */
		seq_puts(out, "\n\n# region ");
		pmm_show_extent(out, &snapshot->places[i]);
		seq_printf(out, " %s %s %llu\n",
			   patterns[pmm_region_pattern(counts)],
			   pmm_region_best(counts) == PMM_MRU ? "mru" : "lru",
			   (u64)counts->pages << snapshot->shift << PAGE_SHIFT);
		show_curves(out, counts, snapshot->shift);
	}
}

const struct pmm_view pmm_regions_view = {
	.name = "regions",
	.snapshot_bytes = sizeof(struct snapshot),
	.text_bytes = SZ_32K,
	.take = take,
	.show = show,
};
