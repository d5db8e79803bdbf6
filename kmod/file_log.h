/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Carries reads, writes and truncations from the system calls, which must not
 * wait, to the sampler.
 */
#ifndef PATHMM_FILE_LOG_H
#define PATHMM_FILE_LOG_H

#include <linux/kfifo.h>
#include <linux/spinlock.h>

#include "files.h"

struct pmm_tracker;

enum pmm_file_action {
	PMM_FILE_READ,
	PMM_FILE_WRITE,
	PMM_FILE_TRUNCATE
};

enum pmm_file_load {
	/* Twice the events would do no harm. */
	PMM_FILE_LOAD_LIGHT,
	PMM_FILE_LOAD_FAIR,
	/* A short delay of the sampler would lose some. */
	PMM_FILE_LOAD_HEAVY,
	PMM_FILE_LOAD_LOST,
};

/* Pages @first to @last of a file, sampled or not. */
struct pmm_file_event {
	struct pmm_file_name file;
	u64 first;
	u64 last;
	pid_t pid;
	pid_t tid;
	u8 action;
	bool to_disk;
};

/**
 * struct pmm_file_log - a queue with many writers, and the sampler as reader
 * @lock: orders the writers and guards @lost; never taken in an interrupt, and
 *	nothing is taken under it
 * @events: the queue
 * @memory: its entries
 * @lost: events that found it full
 * @overflowed: there have been such lately; under pmm_lock
 * @replayed: events since @judged_ns; likewise
 * @judged_ns: the last call of pmm_file_log_load(); likewise
 */
struct pmm_file_log {
	raw_spinlock_t lock; /* See above. */
	DECLARE_KFIFO_PTR(events, struct pmm_file_event);
	void *memory;
	u32 lost;
	bool overflowed;
	u32 replayed;
	u64 judged_ns;
};

int pmm_file_log_init(struct pmm_file_log *log, bool large);
void pmm_file_log_exit(struct pmm_file_log *log);
size_t pmm_file_log_bytes(const struct pmm_file_log *log);

/* In any task, with preemption off. */
void pmm_file_log_add(struct pmm_file_log *log,
		      const struct pmm_file_event *event);

static inline bool pmm_file_log_urgent(struct pmm_file_log *log)
{
	return kfifo_len(&log->events) >= kfifo_size(&log->events) / 2;
}

/* These two under pmm_lock. The second covers the time since its last call. */
void pmm_file_log_replay(struct pmm_tracker *tracker);
enum pmm_file_load pmm_file_log_load(struct pmm_file_log *log);

#endif
