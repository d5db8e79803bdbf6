// SPDX-License-Identifier: GPL-2.0
#include "../source/spaces.h"
#include "summary.h"

void pmm_summary_take(struct pmm_tracker *tracker, enum pmm_span span,
		      struct pmm_summary *summary)
{
	const struct pmm_peak *peak = &tracker->source.peak;
	struct pmm_books *books = &summary->books;

	pmm_estimator_read(&tracker->estimator, span, &summary->evidence);
	summary->memory = pmm_usage_memory(pmm_cgroup_of(tracker));
	summary->skipped = pmm_spaces_skipped(&tracker->source.spaces);
	summary->shift = pmm_cohorts_shift(&tracker->estimator.cohorts);
	summary->floor = pmm_max(pmm_curve_floor(&summary->evidence.curve),
				 BIT_ULL(summary->shift));
	summary->state = tracker->pace.state;

	/* A peak does not wait for the end of the round. */
	*books = tracker->books;
	books->peak_anon =
		pmm_max(books->peak_anon, atomic64_read(&peak->anon));
	books->peak_uncached =
		pmm_max(books->peak_uncached, atomic64_read(&peak->uncached));
}

void pmm_summary_show(struct seq_file *out, const struct pmm_summary *summary,
		      const char *prefix)
{
	const struct pmm_standing *standing = &summary->evidence.standing;
	u64 hugetlb = summary->skipped.private_hugetlb +
		      summary->skipped.shared_hugetlb;
	const struct {
		const char *key;
		u64 pages;
	} sizes[] = {
		{ "floor", summary->floor },
		{ "resolution", BIT_ULL(summary->shift) },
		{ "stack", standing->stacked },
		{ "active", standing->active },
		{ "uncovered", summary->memory.uncovered },
		{ "unswappable", summary->memory.unswappable },
		{ "unseen", summary->skipped.unseen + hugetlb },
		{ "foreign", summary->skipped.foreign },
		{ "unfound", standing->unseen },
		{ "hugetlb", hugetlb },
		{ "huge", summary->books.huge },
		{ "split", summary->books.split },
		{ "borrowed", summary->books.borrowed },
		{ "peak_borrowed_shmem", summary->books.peak_borrowed_shmem },
		{ "write_room", summary->books.write_room },
		{ "lazy", summary->books.lazy },
		{ "peak_anon", summary->books.peak_anon },
		{ "peak_uncached", summary->books.peak_uncached },
		{ "earlier_peak", summary->books.earlier_peak },
	};

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++)
		seq_printf(out, "%s%s_bytes %llu\n", prefix, sizes[i].key,
			   sizes[i].pages << PAGE_SHIFT);
}
