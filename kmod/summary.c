// SPDX-License-Identifier: GPL-2.0
#include "summary.h"

void pmm_summary_take(struct pmm_tracker *tracker, struct pmm_summary *summary)
{
	/* Time since the last scan is not covered: its bits are still out. */
	u64 until_ns = tracker->state == PMM_RUNNING ?
			       tracker->pace.scanned_ns :
			       ktime_get_ns();

	if (tracker->burst.phase == PMM_BURST_OFF &&
	    tracker->state != PMM_PAUSED)
		pmm_tracker_count_time(tracker,
				       max(until_ns, tracker->counted_ns));
	pmm_history_sum(&tracker->history, &summary->curve);
	summary->end_ns = tracker->counted_ns;
	summary->memory = pmm_usage_memory(tracker->cgroup);
	summary->skipped = pmm_tracker_skipped(tracker);
	summary->stacked = pmm_stack_pages(&tracker->stack);
	summary->active = min(pmm_tracker_active(tracker), summary->stacked);
	summary->shift = tracker->stack.shift;
	summary->state = tracker->state;
}

void pmm_summary_show(struct seq_file *out, const struct pmm_summary *summary,
		      const char *prefix)
{
	const struct {
		const char *key;
		u64 pages;
	} sizes[] = {
		{ "floor", max(pmm_curve_floor(&summary->curve),
			       BIT_ULL(summary->shift)) },
		{ "resolution", BIT_ULL(summary->shift) },
		{ "stack", summary->stacked },
		{ "active", summary->active },
		{ "uncovered", summary->memory.uncovered },
		{ "unswappable", summary->memory.unswappable },
		{ "unseen", summary->skipped.unseen },
		{ "foreign", summary->skipped.foreign },
	};

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++)
		seq_printf(out, "%s%s_bytes %llu\n", prefix, sizes[i].key,
			   sizes[i].pages << PAGE_SHIFT);
}
