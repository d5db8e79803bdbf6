// SPDX-License-Identifier: GPL-2.0
#include <linux/log2.h>
#include <linux/sizes.h>

#include "log.h"
#include "memory.h"
#include "probe.h"
#include "rate.h"
#include "trace.h"

/* Cheap to start with; the governor soon doubles what it can afford. */
#define FIRST_SAMPLES 256
#define MIN_SAMPLES_TO_REST 32
#define MAX_TICK_TO_REST_NS (500 * NSEC_PER_MSEC)
#define MAX_PROBES_PER_SAMPLE 4
/* Of the 2 MiB for a sampled cgroup, what blocks and files may take. */
#define MAX_SIDE_BYTES SZ_512K
/* The PAB hides order, so it may cover only this part of the active pages. */
#define ACTIVE_PAGES_PER_PAB_ENTRY 64

static u32 shift_for(u64 pages, u32 samples)
{
	return min(order_base_2(DIV_ROUND_UP(pages, samples)), PMM_MAX_SHIFT);
}

/* The real pages that the samples stand for. */
static u64 represented(const struct pmm_tracker *tracker)
{
	return (u64)tracker->pages.live << tracker->probe_shift;
}

static void set_growth_limit(struct pmm_tracker *tracker)
{
	u32 limit = max_t(u32, 3 * tracker->pages.live, 2 * FIRST_SAMPLES);

	tracker->growth_limit = tracker->options.rate ?
					tracker->max_pages :
					min(limit, tracker->max_pages);
}

void pmm_rate_init(struct pmm_tracker *tracker)
{
	if (tracker->options.rate)
		tracker->probe_shift = ilog2(tracker->options.rate);
	else
		tracker->probe_shift = shift_for(tracker->memory.charged,
						 min_t(u32, FIRST_SAMPLES,
						       tracker->max_pages));
	set_growth_limit(tracker);
}

u32 pmm_rate_wanted_shift(const struct pmm_tracker *tracker)
{
	return max_t(u32, ilog2(max(tracker->options.rate, 1U)),
		     shift_for(represented(tracker), tracker->max_pages));
}

static void thin_block(struct pmm_tracker *tracker, struct pmm_block *block)
{
	u16 kept = 0;

	for (u32 i = 0; i < block->count; i++) {
		struct pmm_probe *probe = &block->probes[i];

		if (probe->page == PMM_NO_ID)
			continue;
		if (pmm_page(&tracker->pages, probe->page)->flags &
		    PMM_PAGE_LIVE)
			block->probes[kept++] = *probe;
		else
			pmm_probe_void(tracker, probe);
	}
	block->count = kept;
}

/* The next sweep of each space starts afresh, and packs the blocks. */
static void restart_sweeps(struct pmm_tracker *tracker)
{
	struct pmm_space *space;

	list_for_each_entry(space, &tracker->spaces, link) {
		space->sweep.running = false;
		space->sweep.found = true;
	}
}

static void set_stack_shift(struct pmm_tracker *tracker)
{
	pmm_stack_set_shift(&tracker->stack, tracker->probe_shift);
	pmm_trace_rate(tracker);
}

static void halve_rate(struct pmm_tracker *tracker)
{
	u32 shift = tracker->probe_shift + 1;
	struct pmm_space *space;
	struct pmm_block *block;

	if (shift > PMM_MAX_SHIFT)
		return;
	pmm_log_flush(tracker);
	WRITE_ONCE(tracker->probe_shift, shift);
	if (shift > tracker->stack.shift)
		set_stack_shift(tracker);
	for (u32 id = 0; id < tracker->pages.end; id++) {
		struct pmm_page *page = pmm_page(&tracker->pages, id);

		if (page->flags & PMM_PAGE_LIVE && page->level < shift)
			pmm_log_remove_page(tracker, id, PATHMM_TRACE_FORGET);
		pmm_relax(id);
	}
	list_for_each_entry(space, &tracker->spaces, link) {
		list_for_each_entry(block, &space->blocks, link) {
			thin_block(tracker, block);
			cond_resched();
		}
	}
	restart_sweeps(tracker);
}

static void double_rate(struct pmm_tracker *tracker)
{
	struct pmm_space *space;

	WRITE_ONCE(tracker->probe_shift, tracker->probe_shift - 1);
	list_for_each_entry(space, &tracker->spaces, link)
		space->behind = true;
	tracker->nr_behind = tracker->nr_spaces;
	restart_sweeps(tracker);
}

void pmm_rate_settle(struct pmm_tracker *tracker)
{
	if (!tracker->nr_behind && tracker->probe_shift < tracker->stack.shift)
		set_stack_shift(tracker);
}

/* Whether @times the samples would be within the caps other than the first. */
static bool side_caps_allow(const struct pmm_tracker *tracker, u64 times)
{
	u64 bytes = tracker->nr_probes * sizeof(struct pmm_probe) +
		    pmm_files_bytes(&tracker->files);

	if (tracker->options.full)
		return tracker->nr_probes * times <=
		       (u64)tracker->max_pages * MAX_PROBES_PER_SAMPLE;
	return bytes * times <= MAX_SIDE_BYTES;
}

void pmm_rate_enforce_caps(struct pmm_tracker *tracker)
{
	while (tracker->probe_shift < PMM_MAX_SHIFT &&
	       (tracker->pages.live > tracker->growth_limit ||
		!side_caps_allow(tracker, 1)))
		halve_rate(tracker);
}

void pmm_rate_expect(struct pmm_tracker *tracker, u64 pages)
{
	while (tracker->probe_shift < PMM_MAX_SHIFT &&
	       tracker->pages.live + (pages >> tracker->probe_shift) >
		       tracker->growth_limit)
		halve_rate(tracker);
}

static bool has_room_to_double(const struct pmm_tracker *tracker)
{
	/* With a margin, or the next few pages would undo it. */
	return tracker->probe_shift > pmm_rate_wanted_shift(tracker) &&
	       tracker->probe_shift == tracker->stack.shift &&
	       tracker->pages.live * 9ULL <= tracker->max_pages * 4ULL &&
	       side_caps_allow(tracker, 3);
}

static void fit_buffers(struct pmm_tracker *tracker, u64 active)
{
	const struct pmm_options *options = &tracker->options;
	struct pmm_path *path = &tracker->path;
	u32 now = pmm_buffer_entries(&path->pab);
	u32 pab = min_t(u64, options->pab >> tracker->stack.shift,
			active / ACTIVE_PAGES_PER_PAB_ENTRY);
	u32 filter;

	pab = rounddown(pab, options->ways);
	if (pab >= now && pab <= now + now / 4)
		return;
	filter = pab ? min_t(u64, (u64)options->filter * pab / options->pab,
			     pab / 2) :
		       0;
	pmm_buffer_init(&path->pab, tracker->path_memory, pab, options->ways);
	pmm_buffer_init(&path->filter, tracker->path_memory + options->pab,
			filter, filter);
}

static u64 span_of(struct pmm_tracker *tracker, u64 active)
{
	u32 start = pmm_tracker_window_start(tracker);
	u64 streamed =
		pmm_subset_depth(&tracker->streamed, &tracker->stack, start);

	/* A page must also be seen before it is evicted again. */
	return min(max(active - streamed, active / 8),
		   3 * tracker->memory.frames);
}

static bool may_rest(const struct pmm_tracker *tracker, u64 active)
{
	u64 known = represented(tracker);

	if (tracker->trace || tracker->options.tick_us)
		return false;
	/* A burst is paid for afterwards: many at once would break the budget. */
	if (tracker->governor.affordable_ns > MAX_TICK_TO_REST_NS)
		return false;
	/* Rests would hold up the sweeps that have much left to find. */
	if (known > tracker->known_pages + tracker->known_pages / 4 ||
	    (tracker->probe_shift &&
	     active >> tracker->probe_shift < MIN_SAMPLES_TO_REST))
		return false;
	/* What is evicted during a rest takes its bit with it. */
	if (tracker->pace.paging)
		active = max(active, tracker->memory.charged);
	return active < tracker->memory.frames * 3 / 2;
}

void pmm_rate_govern(struct pmm_tracker *tracker)
{
	u64 active = pmm_tracker_active(tracker);
	enum pmm_file_load load = pmm_file_log_load(&tracker->file_log);
	struct pmm_leeway leeway = {
		.active = active >> tracker->stack.shift,
		.span = span_of(tracker, active) >> tracker->stack.shift,
		.shift = tracker->stack.shift,
		.may_halve = !tracker->options.rate,
		.may_double =
			has_room_to_double(tracker) &&
			(load == PMM_FILE_LOAD_LIGHT || tracker->options.rate),
		.may_burst = may_rest(tracker, active),
	};
	int steps = pmm_governor_decide(&tracker->governor, &leeway);

	if (tracker->options.rate)
		steps = leeway.may_double ? -1 : 0;
	else if (load == PMM_FILE_LOAD_LOST ||
		 (load == PMM_FILE_LOAD_HEAVY &&
		  leeway.active >= 2 * FIRST_SAMPLES))
		steps = max(steps, 1);

	if (steps < 0)
		double_rate(tracker);
	for (; steps > 0; steps--)
		halve_rate(tracker);
	tracker->known_pages = represented(tracker);
	set_growth_limit(tracker);
	fit_buffers(tracker, active >> tracker->stack.shift);
}
