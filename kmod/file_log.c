// SPDX-License-Identifier: GPL-2.0
#include "log.h"
#include "memory.h"
#include "rate.h"
#include "sampler.h"
#include "uapi/pathmm_trace.h"

#define EVENTS 1024
#define EVENTS_IN_FULL_MODE 2048
#define TOLERATED_DELAY_NS (400 * NSEC_PER_MSEC)
/* One cheap system call can name many pages. The rest waits its turn. */
#define MAX_PAGES_PER_REPLAY 32768

int pmm_file_log_init(struct pmm_file_log *log, bool large)
{
	size_t bytes = (large ? EVENTS_IN_FULL_MODE : EVENTS) *
		       sizeof(struct pmm_file_event);

	raw_spin_lock_init(&log->lock);
	log->memory = pmm_alloc(bytes);
	return log->memory ? kfifo_init(&log->events, log->memory, bytes) :
			     -ENOMEM;
}

void pmm_file_log_exit(struct pmm_file_log *log)
{
	kvfree(log->memory);
}

size_t pmm_file_log_bytes(const struct pmm_file_log *log)
{
	return kfifo_size(&log->events) * sizeof(struct pmm_file_event);
}

void pmm_file_log_add(struct pmm_file_log *log,
		      const struct pmm_file_event *event)
{
	bool half_full;

	raw_spin_lock(&log->lock);
	if (!kfifo_put(&log->events, *event))
		log->lost++;
	half_full = kfifo_len(&log->events) == kfifo_size(&log->events) / 2;
	raw_spin_unlock(&log->lock);
	if (half_full)
		pmm_sampler_wake();
}

static void replay_access(struct pmm_tracker *tracker,
			  const struct pmm_file_event *event, u64 index)
{
	struct pmm_reference reference = {
		.index = index,
		.pid = event->pid,
		.tid = event->tid,
		.flags = PATHMM_TRACE_SYSCALL,
		.to_disk = event->to_disk,
	};

	if (event->action == PMM_FILE_WRITE)
		reference.flags |= PATHMM_TRACE_DIRTY;
	pmm_log_reserve(tracker, 1);
	reference.page = pmm_files_page(&tracker->files, &tracker->pages,
					&event->file, index);
	if (reference.page == PMM_NO_ID) {
		pmm_tracker_drop(tracker, 1);
		return;
	}
	/* Held, so that a new page goes again if it is not queued. */
	pmm_page(&tracker->pages, reference.page)->users++;
	pmm_log_queue(tracker, &reference);
	pmm_log_put_page(tracker, reference.page);
	pmm_rate_enforce_caps(tracker);
}

/* This and replay_truncation() return the number of pages visited. */
static u32 replay_accesses(struct pmm_tracker *tracker,
			   const struct pmm_file_event *event)
{
	u64 index = event->first;

	for (u32 i = 0;; i++, index++) {
		index = pmm_sample_next(event->file.hash, index,
					tracker->stack.shift);
		if (index > event->last)
			return i;
		replay_access(tracker, event, index);
		pmm_relax(i);
	}
}

/* For a sparse file, whose range is longer than the list of all pages. */
static void free_by_search(struct pmm_tracker *tracker, u64 first_key,
			   u64 last_key)
{
	for (u32 id = 0; id < tracker->pages.end; id++) {
		struct pmm_page *page = pmm_page(&tracker->pages, id);

		if (page->flags & PMM_PAGE_LIVE && page->key >= first_key &&
		    page->key <= last_key)
			pmm_log_remove_page(tracker, id, PATHMM_TRACE_FREE);
		pmm_relax(id);
	}
}

static u32 replay_truncation(struct pmm_tracker *tracker,
			     const struct pmm_file_event *event)
{
	u64 index = event->first, base, last;
	u32 shift = tracker->probe_shift;
	struct pmm_file *file;

	pmm_log_flush(tracker);
	file = pmm_files_find(&tracker->files, event->file.hash);
	if (!file || index > file->last_index)
		return 0;
	/* The file goes with its last page, so nothing below may use it. */
	base = pmm_file_key(file, 0);
	last = min(event->last, file->last_index);
	if ((last - index) >> shift > tracker->pages.end) {
		free_by_search(tracker, base + index, base + last);
		return tracker->pages.end;
	}
	for (u32 i = 0;; i++, index++) {
		u32 id;

		index = pmm_sample_next(event->file.hash, index, shift);
		if (index > last)
			return i;
		id = pmm_pages_find(&tracker->pages, base + index);
		if (id != PMM_NO_ID)
			pmm_log_remove_page(tracker, id, PATHMM_TRACE_FREE);
		pmm_relax(i);
	}
}

void pmm_file_log_replay(struct pmm_tracker *tracker)
{
	struct pmm_file_log *log = &tracker->file_log;
	struct pmm_file_event event;
	u32 left = kfifo_len(&log->events), work = 0;

	if (!left)
		return;
	/* No more than are there now: the writers could outrun us for ever. */
	while (left-- && work < MAX_PAGES_PER_REPLAY) {
		u32 lost, got;

		raw_spin_lock(&log->lock);
		lost = log->lost;
		log->lost = 0;
		got = kfifo_get(&log->events, &event);
		raw_spin_unlock(&log->lock);
		if (!got)
			break;

		pmm_tracker_drop(tracker, lost);
		log->overflowed |= lost;
		log->replayed++;
		if (event.action == PMM_FILE_TRUNCATE)
			work += replay_truncation(tracker, &event);
		else
			work += replay_accesses(tracker, &event);
	}
	pmm_log_flush(tracker);
}

enum pmm_file_load pmm_file_log_load(struct pmm_file_log *log)
{
	u64 now_ns = ktime_get_ns();
	u64 backlog = (u64)log->replayed * TOLERATED_DELAY_NS /
		      (now_ns - log->judged_ns + 1);
	bool lost = log->overflowed;

	log->overflowed = false;
	log->replayed = 0;
	log->judged_ns = now_ns;
	if (lost)
		return PMM_FILE_LOAD_LOST;
	if (backlog > kfifo_size(&log->events))
		return PMM_FILE_LOAD_HEAVY;
	return backlog * 3 > kfifo_size(&log->events) ? PMM_FILE_LOAD_FAIR :
							PMM_FILE_LOAD_LIGHT;
}
