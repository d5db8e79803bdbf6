/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Carries reads, writes and truncations from the system calls, which must not
 * wait, to the sink.
 */
#ifndef PATHMM_FILE_LOG_H
#define PATHMM_FILE_LOG_H

#include <linux/kfifo.h>
#include <linux/spinlock.h>

#include "../core/backlog.h"
#include "../core/options.h"
#include "samples.h"

#define PMM_FILE_TAGS 1024

enum pmm_file_action {
	PMM_FILE_READ,
	PMM_FILE_WRITE,
	PMM_FILE_TRUNCATE,
	/* The program itself drops what it has not mapped. */
	PMM_FILE_DISCARD
};

/* Pages @first to @last of a file, sampled or not; @mark is for any new ones. */
struct pmm_file_event {
	struct pmm_file_name file;
	u64 first;
	u64 last;
	pid_t pid;
	pid_t tid;
	struct pmm_loan loan;
	struct pmm_mark mark;
	u8 action;
};

/**
 * struct pmm_file_log - a queue with many writers and one reader
 * @lock: orders the writers and guards @lost and @backlog; never taken in an interrupt, and
 *	nothing is taken under it
 * @events: the queue
 * @memory: its entries
 * @lost: events that found it full
 * @backlog: of the writes to a disk
 * @exact: every repeat is queued; constant
 * @batch: changes when the queue is read; under no lock
 * @tags: of some pages that are queued in this batch; likewise
 * @event: the reader's: what is left of the one in hand
 * @in_hand: there is one
 * @flooded: events were lost; the owner's to clear
 */
struct pmm_file_log {
	raw_spinlock_t lock; /* See above. */
	DECLARE_KFIFO_PTR(events, struct pmm_file_event);
	void *memory;
	u32 lost;
	struct pmm_backlog backlog;
	bool exact;
	u32 batch;
	u32 tags[PMM_FILE_TAGS];
	struct pmm_file_event event;
	bool in_hand;
	bool flooded;
};

int pmm_file_log_init(struct pmm_file_log *log,
		      const struct pmm_options *options);
void pmm_file_log_exit(struct pmm_file_log *log);
size_t pmm_file_log_bytes(const struct pmm_file_log *log);

/*
 * Whether the page has been queued since the queue was last read. As with an
 * accessed bit, a hot page then costs one event a scan. In any task.
 */
bool pmm_file_log_repeats(struct pmm_file_log *log, u64 file, u64 index);

/* In any task. Returns true if the reader should be woken. */
bool pmm_file_log_add(struct pmm_file_log *log,
		      const struct pmm_file_event *event);

/* So many @pages are about to be made dirty. In any task. */
void pmm_file_log_dirty(struct pmm_file_log *log, u64 pages);

/* Moves the backlog's counts to @written. */
void pmm_file_log_take_written(struct pmm_file_log *log,
			       u32 written[PMM_BACKLOG_BINS]);

static inline bool pmm_file_log_pending(struct pmm_file_log *log)
{
	return READ_ONCE(log->in_hand) || !kfifo_is_empty(&log->events);
}

static inline bool pmm_file_log_urgent(struct pmm_file_log *log)
{
	return kfifo_len(&log->events) >= kfifo_size(&log->events) / 2;
}

/* Begins to read, and returns the number of events. */
u32 pmm_file_log_begin(struct pmm_file_log *log);

/*
 * Replays one reference or one truncation, and counts *@events down as it takes
 * them. Returns the pages that it visited, and 0 only when nothing is left.
 */
u32 pmm_file_log_step(struct pmm_file_log *log, struct pmm_samples *samples,
		      u32 *events);

#endif
