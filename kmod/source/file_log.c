// SPDX-License-Identifier: GPL-2.0
#include "../core/sample.h"
#include "../uapi/pathmm_trace.h"
#include "file_log.h"
#include "memory.h"

#define EVENTS 1024
#define EVENTS_IN_FULL_MODE 2048
#define COUNTER_BATCH 125

int pmm_file_log_init(struct pmm_file_log *log,
		      const struct pmm_options *options)
{
	size_t bytes = (options->full ? EVENTS_IN_FULL_MODE : EVENTS) *
		       sizeof(struct pmm_file_event);

	raw_spin_lock_init(&log->lock);
	log->exact = options->rate;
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

static void next_batch(struct pmm_file_log *log)
{
	WRITE_ONCE(log->batch, READ_ONCE(log->batch) + 1);
}

bool pmm_file_log_repeats(struct pmm_file_log *log, u64 file, u64 index)
{
	u64 hash = pmm_mix(file + index);
	u32 *slot = &log->tags[hash % PMM_FILE_TAGS];
	u32 tag = (hash >> 32) + READ_ONCE(log->batch);

	if (log->exact)
		return false;
	if (READ_ONCE(*slot) == tag)
		return true;
	WRITE_ONCE(*slot, tag);
	return false;
}

bool pmm_file_log_add(struct pmm_file_log *log,
		      const struct pmm_file_event *event)
{
	bool half_full;

	raw_spin_lock(&log->lock);
	if (!kfifo_put(&log->events, *event))
		log->lost++;
	half_full = kfifo_len(&log->events) == kfifo_size(&log->events) / 2;
	raw_spin_unlock(&log->lock);
	/* What comes after is another page under the same name. */
	if (event->action >= PMM_FILE_TRUNCATE)
		next_batch(log);
	return half_full;
}

void pmm_file_log_dirty(struct pmm_file_log *log, u64 pages)
{
	/* Each CPU may be holding back a batch of changes to the counters. */
	u64 dirty = global_node_page_state(NR_FILE_DIRTY) +
		    global_node_page_state(NR_WRITEBACK) +
		    COUNTER_BATCH * num_online_cpus();
	u64 second = ktime_get_seconds();

	raw_spin_lock(&log->lock);
	pmm_backlog_write(&log->backlog, second, pages, dirty);
	raw_spin_unlock(&log->lock);
}

void pmm_file_log_take_written(struct pmm_file_log *log,
			       u32 written[PMM_BACKLOG_BINS])
{
	raw_spin_lock(&log->lock);
	memcpy(written, log->backlog.written, sizeof(log->backlog.written));
	memset(log->backlog.written, 0, sizeof(log->backlog.written));
	raw_spin_unlock(&log->lock);
}

/* Returns false when @event has no more samples. */
static bool replay_access(struct pmm_samples *samples,
			  struct pmm_file_event *event)
{
	struct pmm_reference reference = {
		.index = pmm_sample_next(event->file.hash, event->first,
					 samples->shift),
		.pid = event->pid,
		.tid = event->tid,
		.flags = PATHMM_TRACE_SYSCALL,
	};

	if (reference.index > event->last)
		return false;
	event->first = reference.index + 1;
	if (event->action == PMM_FILE_WRITE)
		reference.flags |= PATHMM_TRACE_DIRTY;
	pmm_samples_reserve(samples, 1);
	reference.page = pmm_files_page(&samples->files, &samples->pages,
					&event->file, reference.index,
					event->mark);
	if (reference.page == PMM_NO_ID) {
		pmm_samples_drop(samples, 1);
	} else {
		/* Held, so that a new page goes again if the sink ignores it. */
		pmm_page(&samples->pages, reference.page)->users++;
		pmm_samples_borrow(samples, reference.page, event->loan);
		pmm_samples_refer(samples, &reference);
		pmm_samples_put(samples, reference.page);
	}
	return event->first <= event->last;
}

static void free_sample(struct pmm_samples *samples,
			const struct pmm_file_event *event, u32 id)
{
	if (event->action == PMM_FILE_TRUNCATE ||
	    !pmm_page(&samples->pages, id)->users)
		pmm_samples_remove(samples, id, PATHMM_TRACE_FREE);
}

/* Returns the number of pages visited. */
static u32 replay_truncation(struct pmm_samples *samples,
			     const struct pmm_file_event *event)
{
	struct pmm_pages *pages = &samples->pages;
	u64 index = event->first, base, last;
	struct pmm_file *file;

	samples->sink->flush(samples->sink);
	file = pmm_files_find(&samples->files, event->file.hash);
	if (!file || index > file->last_index)
		return 0;
	/* The file goes with its last page, so nothing below may use it. */
	base = pmm_file_key(file, 0);
	last = min(event->last, file->last_index);
	/* A sparse file's range can be longer than the list of all pages. */
	if ((last - index) >> samples->shift > pages->end) {
		pmm_for_each_page(id, pages) {
			struct pmm_page *page = pmm_page(pages, id);

			if (page->key >= base + index &&
			    page->key <= base + last)
				free_sample(samples, event, id);
		}
		return pages->end;
	}
	for (u32 i = 0;; i++, index++) {
		u32 id;

		index = pmm_sample_next(event->file.hash, index,
					samples->shift);
		if (index > last)
			return i;
		id = pmm_pages_find(pages, base + index);
		if (id != PMM_NO_ID)
			free_sample(samples, event, id);
		pmm_relax(i);
	}
}

u32 pmm_file_log_begin(struct pmm_file_log *log)
{
	next_batch(log);
	return kfifo_len(&log->events);
}

static bool take_event(struct pmm_file_log *log, struct pmm_samples *samples)
{
	u32 lost, got;

	raw_spin_lock(&log->lock);
	lost = log->lost;
	log->lost = 0;
	WRITE_ONCE(log->in_hand, true);
	got = kfifo_get(&log->events, &log->event);
	raw_spin_unlock(&log->lock);
	pmm_samples_drop(samples, lost);
	log->flooded |= lost;
	return got;
}

u32 pmm_file_log_step(struct pmm_file_log *log, struct pmm_samples *samples,
		      u32 *events)
{
	bool more = false;
	u32 work = 1;

	if (!log->in_hand) {
		if (!*events)
			return 0;
		--*events;
		work = take_event(log, samples);
	}
	if (work && log->event.action >= PMM_FILE_TRUNCATE)
		work += replay_truncation(samples, &log->event);
	else if (work)
		more = replay_access(samples, &log->event);
	WRITE_ONCE(log->in_hand, more);
	return work;
}
