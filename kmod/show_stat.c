// SPDX-License-Identifier: GPL-2.0
/* The file "stat". */
#include <linux/sizes.h>

#include "counter.h"
#include "debugfs.h"
#include "hooks.h"
#include "memory.h"
#include "rate.h"
#include "summary.h"
#include "tick.h"

#define MAX_FIGURES 32

struct snapshot {
	struct pmm_summary summary;
	char path[PATH_MAX];
	bool full;
	u32 nr_figures;
	struct {
		const char *key;
		u64 value;
	} figures[MAX_FIGURES];
};

static void note(struct snapshot *snapshot, const char *key, u64 value)
{
	if (snapshot->nr_figures == MAX_FIGURES)
		return;
	snapshot->figures[snapshot->nr_figures].key = key;
	snapshot->figures[snapshot->nr_figures++].value = value;
}

static void note_pages(struct snapshot *snapshot, struct pmm_tracker *tracker)
{
	u64 anon = 0, file = 0, huge = 0, idle = 0;
	u32 shift = tracker->stack.shift;

	for (u32 id = 0; id < tracker->pages.end; id++) {
		struct pmm_page *page = pmm_page(&tracker->pages, id);

		pmm_relax(id);
		if (!(page->flags & PMM_PAGE_LIVE) || page->level < shift)
			continue;
		file += pmm_page_is_file(page);
		anon += !pmm_page_is_file(page);
		huge += !!(page->flags & PMM_PAGE_HUGE);
		idle += page->slot == PMM_NO_SLOT &&
			!(page->flags & PMM_PAGE_UNSEEN);
	}
	note(snapshot, "samples", anon + file);
	note(snapshot, "anon_bytes", anon << shift << PAGE_SHIFT);
	note(snapshot, "file_bytes", file << shift << PAGE_SHIFT);
	note(snapshot, "huge_bytes", huge << shift << PAGE_SHIFT);
	note(snapshot, "idle_bytes", idle << shift << PAGE_SHIFT);
}

static void take(struct pmm_tracker *tracker, void *memory)
{
	struct snapshot *snapshot = memory;
	struct pmm_pace *pace = &tracker->pace;

	pmm_summary_take(tracker, &snapshot->summary);
	cgroup_path(tracker->cgroup, snapshot->path, sizeof(snapshot->path));
	snapshot->full = tracker->options.full;

	note(snapshot, "overflows", atomic64_read(&tracker->overflows));
	note(snapshot, "scans", pace->scans);
	note(snapshot, "overflow_scans", pace->overflow_scans);
	note(snapshot, "tick_ns", pmm_tick_length(tracker));
	note(snapshot, "wanted_tick_ns", tracker->governor.wanted_ns);
	note(snapshot, "bursting", tracker->governor.bursting);
	note(snapshot, "rate", BIT_ULL(tracker->stack.shift));
	note(snapshot, "wanted_rate", BIT_ULL(pmm_rate_wanted_shift(tracker)));
	note(snapshot, "sampler_ns", pace->spent_ns);
	note(snapshot, "sampler_ppm",
	     tracker->state == PMM_PAUSED ? 0 : pace->spent_ppm);
	note(snapshot, "sweep_ppm",
	     tracker->state == PMM_PAUSED ? 0 : pace->sweep_ppm);
	note(snapshot, "kernel_bytes", pmm_tracker_bytes(tracker));
	note(snapshot, "processes", tracker->nr_spaces);
	note(snapshot, "probes", tracker->nr_probes);
	note(snapshot, "pab_entries", pmm_buffer_entries(&tracker->path.pab));
	note(snapshot, "filter_entries",
	     pmm_buffer_entries(&tracker->path.filter));
	note(snapshot, "pal_entries", tracker->path.pal.capacity);
	note_pages(snapshot, tracker);
	note(snapshot, "hooks_armed", pmm_file_hooks_armed());
}

static void show(struct seq_file *out, void *memory)
{
	static const char *const states[] = {
		[PMM_RUNNING] = "running",
		[PMM_IDLE] = "idle",
		[PMM_PAUSED] = "paused",
	};
	struct snapshot *snapshot = memory;

	seq_printf(out, "path %s\n", snapshot->path);
	seq_printf(out, "mode %s\n", snapshot->full ? "full" : "sampled");
	seq_printf(out, "state %s\n", states[snapshot->summary.state]);
	seq_printf(out, "counter %s\n", pmm_counter_name());
	for (u32 i = 0; i < snapshot->nr_figures; i++)
		seq_printf(out, "%s %llu\n", snapshot->figures[i].key,
			   snapshot->figures[i].value);
	pmm_summary_show(out, &snapshot->summary, "");
}

const struct pmm_view pmm_stat_view = {
	.name = "stat",
	.snapshot_bytes = sizeof(struct snapshot),
	.text_bytes = SZ_4K,
	.take = take,
	.show = show,
};
