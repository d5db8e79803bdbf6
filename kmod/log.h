/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Takes references through PAB, filter and PAL to the stack and the curve,
 * and takes pages out again. All under pmm_lock, for one tracker at a time.
 */
#ifndef PATHMM_LOG_H
#define PATHMM_LOG_H

#include "tracker.h"

/**
 * struct pmm_reference - a reference on its way to the stack
 * @address: 0 unless it came from a page table
 * @mapping_start: of the VMA around @address
 * @mapping_end: likewise
 * @index: what the sampling hash saw of the page
 * @page: the page's number
 * @pid: the process
 * @tid: the thread, or 0
 * @flags: PATHMM_TRACE_DIRTY and the like
 * @to_disk: a system call on a file that is not in a tmpfs
 */
struct pmm_reference {
	unsigned long address;
	unsigned long mapping_start;
	unsigned long mapping_end;
	u64 index;
	u32 page;
	pid_t pid;
	pid_t tid;
	u8 flags;
	bool to_disk;
};

int pmm_log_init(void);
void pmm_log_exit(void);

static inline bool pmm_log_in_pab(const struct pmm_tracker *tracker, u32 id)
{
	return tracker->path.pab.ways &&
	       pmm_buffer_holds(&tracker->path.pab, id);
}

/* Makes room for @count references and as many new pages. May sleep. */
void pmm_log_reserve(struct pmm_tracker *tracker, u32 count);

/* Queues a reference, without sleeping. False if its page does not count. */
bool pmm_log_queue(struct pmm_tracker *tracker,
		   const struct pmm_reference *reference);

u32 pmm_log_queued(void);

/* Logs what is queued: either only system calls, or none. May sleep. */
void pmm_log_flush(struct pmm_tracker *tracker);

/* Gives up one of a page's &pmm_page.users. */
void pmm_log_put_page(struct pmm_tracker *tracker, u32 id);

/* @how is PATHMM_TRACE_FREE or PATHMM_TRACE_FORGET. */
void pmm_log_remove_page(struct pmm_tracker *tracker, u32 id, int how);

#endif
