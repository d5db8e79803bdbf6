// SPDX-License-Identifier: GPL-2.0
#include "../source/memory.h"
#include "tracker.h"

DEFINE_MUTEX(pmm_lock);
LIST_HEAD(pmm_trackers);
unsigned int pmm_nr_trackers;

static struct pmm_tracker *tracker_of(const struct pmm_sink *sink)
{
	return container_of(sink, struct pmm_tracker, sink);
}

static void reserve(const struct pmm_sink *sink, u32 count)
{
	struct pmm_tracker *tracker = tracker_of(sink);
	struct pmm_fast *fast = &tracker->fast;
	u32 finer = fast->stack.shift - tracker->source.samples.shift;

	/* The cgroup is growing, and the next plan would come too late. */
	if (tracker->source.samples.pages.live >> finer >
		    tracker->estimator.schedule.fast_limit &&
	    fast->stack.shift < PMM_MAX_SHIFT) {
		pmm_fast_flush(fast);
		pmm_fast_set_shift(fast, fast->stack.shift + 1);
	}
	pmm_fast_reserve(fast, count);
}

static void take(const struct pmm_sink *sink,
		 const struct pmm_reference *reference)
{
	struct pmm_tracker *tracker = tracker_of(sink);
	struct pmm_cohorts *cohorts = &tracker->estimator.cohorts;
	struct pmm_page *page =
		pmm_page(&tracker->source.samples.pages, reference->page);

	/* A new sample counts once all of its kind are in place. */
	if (page->level < pmm_cohorts_shift(cohorts))
		return;
	if (page->mark.class == PMM_STREAM_PAGE) {
		/* A page may take several short calls to get through. */
		if (reference->page == tracker->last_streamed &&
		    reference->flags & PATHMM_TRACE_SYSCALL &&
		    pmm_mark_seen(page->mark))
			return;
		tracker->last_streamed = reference->page;
	}
	pmm_cohorts_touch(cohorts, &page->mark, page->level);
	pmm_fast_take(&tracker->fast, reference);
}

static void flush(const struct pmm_sink *sink)
{
	pmm_fast_flush(&tracker_of(sink)->fast);
}

static bool absorbs(const struct pmm_sink *sink, u32 id)
{
	return pmm_fast_absorbs(&tracker_of(sink)->fast, id);
}

static void remove(const struct pmm_sink *sink, u32 id, int how)
{
	struct pmm_tracker *tracker = tracker_of(sink);

	if (how == PATHMM_TRACE_FREE)
		pmm_cohorts_free(&tracker->estimator.cohorts,
				 pmm_page(&tracker->source.samples.pages, id)
					 ->mark);
	pmm_fast_remove(&tracker->fast, id, how);
}

static void thin(const struct pmm_sink *sink, u32 shift)
{
	struct pmm_tracker *tracker = tracker_of(sink);

	if (shift > pmm_cohorts_shift(&tracker->estimator.cohorts))
		pmm_cohorts_set_shift(&tracker->estimator.cohorts, shift);
	if (shift > tracker->fast.stack.shift)
		pmm_fast_set_shift(&tracker->fast, shift);
}

static void hold(const struct pmm_sink *sink, u32 class, u64 pages)
{
	pmm_cohorts_hold(&tracker_of(sink)->estimator.cohorts, class, pages);
}

struct pmm_tracker *pmm_tracker_create(struct cgroup *cgroup,
				       const struct pmm_options *options)
{
	struct pmm_memory_use use = pmm_usage_memory(cgroup);
	const u64 held[PMM_POOLS] = { use.backed + use.cache, use.cache };
	struct pmm_schedule *schedule;
	struct pmm_tracker *tracker;

	tracker = pmm_alloc(struct_size(tracker, epochs, options->epochs));
	if (!tracker)
		return NULL;
	cgroup_get(cgroup);
	tracker->options = *options;
	tracker->account.options = &tracker->options;
	tracker->sink = (struct pmm_sink){ .reserve = reserve,
					   .take = take,
					   .flush = flush,
					   .absorbs = absorbs,
					   .remove = remove,
					   .thin = thin,
					   .hold = hold };
	pmm_estimator_init(&tracker->estimator, &tracker->options,
			   tracker->epochs,
			   pmm_budget_first_allowance(options, pmm_nr_trackers),
			   held);
	schedule = &tracker->estimator.schedule;
	tracker->source.sample_limit = schedule->sample_limit;
	if (pmm_source_init(&tracker->source, cgroup, &tracker->options,
			    &tracker->sink, schedule->shift) ||
	    pmm_fast_init(&tracker->fast, &tracker->source.samples,
			  &tracker->options, schedule->fast_shift)) {
		pmm_tracker_destroy(tracker);
		return NULL;
	}
	return tracker;
}

void pmm_tracker_destroy(struct pmm_tracker *tracker)
{
	cgroup_put(pmm_cgroup_of(tracker));
	pmm_fast_exit(&tracker->fast);
	pmm_source_exit(&tracker->source);
	kvfree(tracker);
}

void pmm_tracker_list(struct pmm_tracker *tracker)
{
	pmm_nr_trackers++;
	list_add_tail(&tracker->link, &pmm_trackers);
	pmm_budget_open(&tracker->account);
	pmm_source_list(&tracker->source);
}

void pmm_tracker_unlist(struct pmm_tracker *tracker)
{
	pmm_nr_trackers--;
	list_del(&tracker->link);
	pmm_trace_end(tracker->fast.trace);
	pmm_budget_close(&tracker->account);
	pmm_source_unlist(&tracker->source);
}

size_t pmm_tracker_bytes(const struct pmm_tracker *tracker)
{
	return PAGE_ALIGN(
		       struct_size(tracker, epochs, tracker->options.epochs)) +
	       pmm_fast_bytes(&tracker->fast) +
	       pmm_source_bytes(&tracker->source);
}
