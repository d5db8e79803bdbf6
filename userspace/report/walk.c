// SPDX-License-Identifier: GPL-2.0
#include "walk.h"

#include "core/sample.h"

struct walker {
	const struct timeline *timeline;
	struct locator *locator;
	const struct walk *walk;
	u32 slice;
	/* References of a trace without times, sampled or not. */
	u64 position;
};

void timeline_cut(struct timeline *timeline, u32 max_slices)
{
	static const u64 steps[] = { 1, 2, 5 };
	u64 last = timeline->length ? timeline->length - 1 : 0;

	for (u64 decade = 1;; decade *= 10) {
		for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
			timeline->width = steps[i] * decade;
			if (last / timeline->width >= max_slices)
				continue;
			timeline->slices = last / timeline->width + 1;
			return;
		}
	}
}

u32 walk_shift(const struct subject *subject, u64 max_references, u64 max_pages,
	       u64 frames)
{
	u32 shift = subject->shift;

	for (; shift < PMM_MAX_SHIFT; shift++) {
		u64 pages = subject->footprint >> shift;
		bool slow = subject->references >> shift > max_references ||
			    pages > max_pages;
		bool enough = pages / 2 >= ENOUGH_PAGES &&
			      (frames >> shift) / 2 >= ENOUGH_FRAMES;

		if (!(slow && enough) && pages <= PAGES_LEEWAY * max_pages)
			break;
	}
	return shift;
}

bool walk_rewind(struct subject *subject, u32 shift)
{
	free(subject->locator.spots);
	subject->locator = (struct locator){ &subject->atlas,
					     .space = &subject->replay->space };
	subject->replay->shift = shift;
	return replay_rewind(subject->replay);
}

bool walk_ahead(struct subject *subject, u32 shift)
{
	future_destroy(&subject->future);
	subject->future = (struct future){ 0 };
	return walk_rewind(subject, shift) &&
	       sim_pass(&subject->request->sim, subject->replay,
			"looking ahead", future_take, &subject->future) &&
	       walk_rewind(subject, shift);
}

/* On the time line. Where that counts references, it is the present. */
static u64 time_of(const struct walker *walker, u64 time_ns)
{
	const struct timeline *timeline = walker->timeline;

	if (!timeline->timed)
		return walker->position;
	return excess(time_ns, timeline->start);
}

static void advance(struct walker *walker, u64 time)
{
	u32 slice = timeline_slice(walker->timeline, time);

	if (slice <= walker->slice)
		return;
	walker->walk->leave(walker->walk->context, walker->slice);
	walker->slice = slice;
}

/* The first time after the present slice. */
static u64 slice_end(const struct walker *walker)
{
	if (walker->slice + 1 == walker->timeline->slices)
		return UINT64_MAX;
	return (walker->slice + 1) * walker->timeline->width;
}

static void hand_over(struct walker *walker, struct replay_step *part)
{
	struct spot spots[TRACE_BATCH];

	for (size_t i = 0; i < part->count; i++)
		spots[i] = locate(walker->locator, part->refs[i]);
	walker->walk->take(walker->walk->context, walker->slice, part, spots);
	part->refs += part->count;
	if (part->records)
		part->records += part->count;
}

static void split_records(struct walker *walker, const struct replay_step *step)
{
	const struct pathmm_trace_record *next = step->event.records.items;
	const struct pathmm_trace_record *end =
		next + step->event.records.count;
	struct replay_step part = *step;

	while (next < end) {
		size_t left = step->refs + step->count - part.refs;

		advance(walker, time_of(walker, next->time_ns));
		part.event.records.items = next++;
		while (next < end &&
		       time_of(walker, next->time_ns) < slice_end(walker))
			next++;
		part.event.records.count = next - part.event.records.items;
		part.count = 0;
		while (part.count < left && part.records[part.count] < next)
			part.count++;
		hand_over(walker, &part);
	}
}

/* How many of @refs, which are a sample, lie among the first @count pages. */
static size_t sampled_among(const struct walker *walker, const u64 *numbers,
			    size_t count, const struct page_ref *refs,
			    size_t nr_refs)
{
	size_t found = 0;

	for (size_t i = 0; i < count && found < nr_refs; i++)
		found += walker->locator->space->table.pages[refs[found].page]
				 .index == numbers[i];
	return found;
}

static void split_pages(struct walker *walker, const struct replay_step *step)
{
	const struct trace_pages *pages = &step->event.pages;
	struct replay_step part = *step;

	for (size_t done = 0, count; done < pages->count; done += count) {
		advance(walker, time_of(walker, step->event.time_ns));
		count = pages->count - done;
		part.count = step->refs + step->count - part.refs;
		if (!walker->timeline->timed &&
		    count > slice_end(walker) - walker->position) {
			count = slice_end(walker) - walker->position;
			part.count = sampled_among(walker,
						   pages->numbers + done, count,
						   part.refs, part.count);
		}
		hand_over(walker, &part);
		walker->position += count;
	}
}

static void take_step(void *context, const struct replay_step *step)
{
	struct walker *walker = context;

	if (step->event.type == TRACE_RECORDS)
		split_records(walker, step);
	else if (step->event.type == TRACE_PAGES)
		split_pages(walker, step);
	else
		walker->walk->note(walker->walk->context,
				   time_of(walker, step->event.time_ns), step);
}

bool walk(struct subject *subject, const struct walk *walk)
{
	struct walker walker = { .timeline = &subject->timeline,
				 .locator = &subject->locator,
				 .walk = walk };

	if (!sim_pass(&subject->request->sim, subject->replay, walk->title,
		      take_step, &walker))
		return false;
	walk->leave(walk->context, walker.slice);
	return true;
}
