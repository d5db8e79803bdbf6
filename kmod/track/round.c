// SPDX-License-Identifier: GPL-2.0
#include "../source/census.h"
#include "../source/spaces.h"
#include "round.h"
#include "splitting.h"

/* No limit that could be set reaches this deep, in machines' worth. */
#define MAX_DEPTH_IN_RAMS 4
/* Text, data, heap and stack may each be too small to have a sample. */
#define UNSEEN_FRAGMENTS 4

/* Scratch memory under pmm_lock. */
static struct pmm_roll roll;
static u32 written[PMM_BACKLOG_BINS];

/* Anonymous pages that the kernel lists as cache, and those that are not. */
struct lazy {
	u64 listed;
	u64 written;
};

void pmm_round_restart(struct pmm_tracker *tracker)
{
	struct pmm_memory_use use = pmm_usage_memory(pmm_cgroup_of(tracker));

	tracker->books.uncounted = true;
	tracker->books.ended_ns = ktime_get_ns();
	if (!tracker->source.samples.arming)
		return;
	pmm_spaces_refine(&tracker->source.spaces);
	tracker->books.earlier_peak = use.watermark + use.swapped;
	tracker->books.peak_anon = use.backed + use.locked;
	tracker->books.peak_uncached =
		pmm_excess(use.resident + use.swapped, use.cache);
	pmm_peak_read(&tracker->source.peak, pmm_cgroup_of(tracker));
	tracker->fast.watch->frames = use.frames;
}

static void count_borrowed(struct pmm_tracker *tracker,
			   const struct pmm_page *page)
{
	struct pmm_samples *samples = &tracker->source.samples;

	if (pmm_mark_seen(page->mark) && page->mark.class != PMM_STREAM_PAGE)
		tracker->books.borrowed +=
			pmm_cohorts_weight(&tracker->estimator.cohorts,
					   page->mark);
	if (!pmm_files_of_key(&samples->files, page->key)->borrowed)
		tracker->books.loans[page->mark.class == PMM_SHMEM_PAGE] +=
			BIT_ULL(samples->shift);
}

static struct lazy call_roll(struct pmm_tracker *tracker, u64 now_ns,
			     struct pmm_huge_roll *huge)
{
	bool ages = now_ns - tracker->books.aged_ns >= NSEC_PER_SEC;
	const struct pmm_samples *samples = &tracker->source.samples;
	u64 weight = BIT_ULL(samples->shift);
	struct lazy lazy = {};

	tracker->books.huge = 0;
	tracker->books.borrowed = 0;
	memcpy(tracker->books.loans, samples->files.borrowed,
	       sizeof(tracker->books.loans));
	if (ages)
		tracker->books.aged_ns = now_ns;
	pmm_roll_begin(&roll, &tracker->estimator.cohorts);
	pmm_for_each_page(id, &samples->pages) {
		struct pmm_page *page = pmm_page(&samples->pages, id);

		pmm_roll_call(&roll, page->mark);
		pmm_huge_roll_call(huge, page);
		if (page->borrowed)
			count_borrowed(tracker, page);
		if (ages)
			pmm_page_age_collapse(page);
		tracker->books.huge += page->flags & PMM_PAGE_HUGE ? weight : 0;
		if (!(page->flags & PMM_PAGE_LAZY))
			continue;
		lazy.listed += weight;
		lazy.written += page->flags & PMM_PAGE_DISCARDABLE ? 0 : weight;
	}
	tracker->books.split = huge->split * weight;
	tracker->books.lazy = lazy.listed - lazy.written;
	return lazy;
}

static void renumber(struct pmm_samples *samples)
{
	pmm_for_each_page(id, &samples->pages) {
		struct pmm_page *page = pmm_page(&samples->pages, id);

		/* Or else a stream through endless files would ruin the rate. */
		if (!page->users && pmm_roll_forgets(&roll, page->mark))
			pmm_samples_remove(samples, id, PATHMM_TRACE_FORGET);
		else
			pmm_roll_renumber(&roll, &page->mark);
	}
}

/* Returns the memory that came and went within the round. */
static u64 note_peaks(struct pmm_tracker *tracker,
		      const struct pmm_memory_use *use, struct lazy lazy)
{
	struct pmm_books *books = &tracker->books;
	u64 before = books->anon, anon, uncached;

	pmm_peak_read(&tracker->source.peak, pmm_cgroup_of(tracker));
	pmm_peak_take(&tracker->source.peak, use, &anon, &uncached);
	books->round_anon = anon;
	books->anon = use->backed + use->locked;
	books->peak_anon = max(books->peak_anon, anon + lazy.written);
	books->peak_uncached =
		max(books->peak_uncached, uncached + lazy.written);
	books->peak_borrowed_shmem =
		max(books->peak_borrowed_shmem, books->loans[true]);
	return anon - min(anon, max(before, books->anon));
}

static void count_writes(struct pmm_tracker *tracker)
{
	pmm_file_log_take_written(&tracker->source.file_log, written);
	tracker->books.write_room =
		max(tracker->books.write_room,
		    pmm_backlog_count(written, tracker->books.round_anon,
				      &tracker->estimator.round));
}

/* Returns the cgroup's CPU time in the round. */
static u64 count_time(struct pmm_tracker *tracker, u64 now_ns)
{
	struct pmm_cpu_time cpu = pmm_usage_cpu(pmm_cgroup_of(tracker));
	struct pmm_samples *samples = &tracker->source.samples;
	u64 *totals = tracker->estimator.round.totals;
	struct pmm_books *books = &tracker->books;
	u64 wall_ns = pmm_excess(now_ns, books->ended_ns);
	/* Removing a child cgroup takes its CPU time out of the sum. */
	u64 cpu_ns = pmm_excess(cpu.all_ns, books->cpu.all_ns);

	if (!books->uncounted && wall_ns) {
		totals[PMM_WALL_NS] = wall_ns;
		totals[PMM_CPU_NS] = cpu_ns;
		totals[PMM_USER_NS] =
			pmm_excess(cpu.user_ns, books->cpu.user_ns);
		totals[PMM_DROPPED] = samples->dropped;
		totals[PMM_CROWDED] = tracker->source.spaces.turned_away;
		totals[PMM_PREFAULTED] = samples->prefaulted;
		samples->dropped = 0;
		pmm_budget_settle(&tracker->account, wall_ns,
				  tracker->estimator.schedule.hungry);
	}
	samples->prefaulted = 0;
	books->ended_ns = now_ns;
	books->cpu = cpu;
	return cpu_ns;
}

static void follow_plan(struct pmm_tracker *tracker)
{
	const struct pmm_schedule *schedule = &tracker->estimator.schedule;
	struct pmm_cohorts *cohorts = &tracker->estimator.cohorts;
	struct pmm_source *source = &tracker->source;

	/* One rise of the rate at a time; it counts once its probes are placed. */
	if (!source->spaces.behind) {
		source->samples.arming = false;
		pmm_cohorts_set_shift(cohorts, source->samples.shift);
	}
	if (!source->spaces.behind || schedule->shift > source->samples.shift)
		pmm_source_set_shift(source, schedule->shift);
	source->sample_limit = schedule->sample_limit;
	pmm_fast_set_shift(&tracker->fast, max(schedule->fast_shift,
					       pmm_cohorts_shift(cohorts)));
	tracker->books.uncounted = source->samples.arming ||
				   source->samples.splits.settling;
}

bool pmm_round_close(struct pmm_tracker *tracker, u64 now_ns)
{
	struct pmm_memory_use use = pmm_usage_memory(pmm_cgroup_of(tracker));
	struct pmm_source *source = &tracker->source;
	struct pmm_samples *samples = &source->samples;
	bool ran = count_time(tracker, now_ns);
	struct pmm_huge_roll huge = {};
	struct lazy lazy = call_roll(tracker, now_ns, &huge);
	const u64 *loans = tracker->books.loans;
	u64 cache = pmm_excess(use.cache, lazy.listed) + loans[false];
	struct pmm_round round = {
		.held = { use.backed + loans[true] + lazy.written + cache,
			  cache },
		.fleeting = note_peaks(tracker, &use, lazy),
		.frames = use.frames,
		.deepest = MAX_DEPTH_IN_RAMS * totalram_pages(),
		.fragments =
			pmm_files_fragments(&samples->files, samples->shift) +
			pmm_spaces_fragments(&source->spaces) +
			UNSEEN_FRAGMENTS,
		.crowded = source->spaces.turned_away,
	};
	struct pmm_situation situation = {
		.allowance_ppm = pmm_budget_allowance(&tracker->account),
		.samples = samples->pages.live,
		.room = pmm_source_room(source),
		.shift = samples->shift,
		.fast_samples = samples->pages.live >>
				(tracker->fast.stack.shift - samples->shift),
		.fast_shift = tracker->fast.stack.shift,
		.flooded = source->file_log.flooded,
		.unbroken = tracker->fast.trace,
	};

	count_writes(tracker);
	situation.allowance_ppm -= pmm_splitting_plan(tracker, &huge,
						      ran && !use.unswappable,
						      situation.allowance_ppm);
	pmm_estimator_close(&tracker->estimator, &roll, &round, &situation);
	renumber(samples);
	samples->tight = use.tight;
	source->file_log.flooded = false;
	pmm_census_review(&source->spaces);
	follow_plan(tracker);
	pmm_fast_fit(&tracker->fast, situation.active);
	pmm_watch_review(tracker->fast.watch, &tracker->options, use.frames,
			 now_ns);
	return ran || roll.touched || tracker->books.uncounted ||
	       source->spaces.behind;
}

void pmm_round_idle(struct pmm_tracker *tracker, u64 now_ns)
{
	u64 wall_ns = pmm_excess(now_ns, tracker->books.ended_ns);

	pmm_estimator_idle(&tracker->estimator, wall_ns);
	pmm_budget_settle(&tracker->account, wall_ns, false);
	tracker->books.ended_ns += wall_ns;
}
