// SPDX-License-Identifier: GPL-2.0
/* The file "stat". */
#include <linux/sizes.h>

#include "../source/counter.h"
#include "../source/memory.h"
#include "summary.h"
#include "view.h"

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

/* When the rate rises, a sweep finds the new samples among mapped pages only. */
static u32 weight_shift(const struct pmm_cohorts *cohorts,
			const struct pmm_page *page, u32 shift)
{
	if (page->users || page->mark.touched || !page->mark.cohort)
		return shift;
	return max(shift, cohorts->list[page->mark.cohort].shift);
}

static void note_pages(struct snapshot *snapshot, const struct pmm_pages *pages,
		       const struct pmm_cohorts *cohorts)
{
	u64 samples = 0, anon = 0, file = 0, idle = 0;
	u32 shift = snapshot->summary.shift;

	pmm_for_each_page(id, pages) {
		struct pmm_page *page = pmm_page(pages, id);
		u64 bytes;

		if (page->level < shift || page->flags & PMM_PAGE_DISCARDABLE)
			continue;
		samples++;
		bytes = PAGE_SIZE << weight_shift(cohorts, page, shift);
		*(pmm_page_is_file(page) ? &file : &anon) += bytes;
		if (!pmm_mark_seen(page->mark) &&
		    !(page->flags & PMM_PAGE_UNSEEN))
			idle += bytes;
	}
	note(snapshot, "samples", samples);
	note(snapshot, "anon_bytes", anon);
	note(snapshot, "file_bytes", file);
	note(snapshot, "idle_bytes", idle);
}

/* The rate that the bound on samples would allow. */
static u64 wanted_rate(const struct pmm_tracker *tracker)
{
	const struct pmm_samples *samples = &tracker->source.samples;
	u64 pages = (u64)samples->pages.live << samples->shift;

	return roundup_pow_of_two(
		pmm_max(pages / (pmm_source_room(&tracker->source) + 1) + 1,
			tracker->options.rate));
}

static void take(struct pmm_tracker *tracker, void *memory)
{
	const struct pmm_schedule *schedule = &tracker->estimator.schedule;
	const struct pmm_path *path = &tracker->fast.path;
	const struct pmm_source *source = &tracker->source;
	struct snapshot *snapshot = memory;

	pmm_summary_take(tracker, PMM_WINDOW, &snapshot->summary);
	cgroup_path(pmm_cgroup_of(tracker), snapshot->path,
		    sizeof(snapshot->path));
	snapshot->full = tracker->options.full;

	note(snapshot, "overflows", atomic64_read(&source->prompt.overflows));
	note(snapshot, "scans", tracker->pace.scans);
	note(snapshot, "overflow_scans", tracker->pace.overflow_scans);
	note(snapshot, "round_ns", schedule->round_ns);
	note(snapshot, "tick_ns", schedule->tick_ns);
	note(snapshot, "wanted_tick_ns", schedule->wanted_ns);
	note(snapshot, "bursting", schedule->bursting);
	note(snapshot, "rate", BIT_ULL(snapshot->summary.shift));
	note(snapshot, "wanted_rate", wanted_rate(tracker));
	note(snapshot, "fast_rate", BIT_ULL(tracker->fast.stack.shift));
	note(snapshot, "sampler_ns", tracker->account.spent_ns);
	note(snapshot, "sampler_ppm", tracker->account.spent_ppm);
	note(snapshot, "sweep_ppm", tracker->account.sweep_ppm);
	note(snapshot, "hooks_ppm", pmm_budget_hooks_ppm());
	note(snapshot, "kernel_bytes", pmm_tracker_bytes(tracker));
	note(snapshot, "processes", source->spaces.count);
	note(snapshot, "probes", source->samples.probes);
	note(snapshot, "pab_entries", pmm_buffer_entries(&path->pab));
	note(snapshot, "filter_entries", pmm_buffer_entries(&path->filter));
	note(snapshot, "pal_entries", path->pal.capacity);
	note_pages(snapshot, &source->samples.pages,
		   &tracker->estimator.cohorts);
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
