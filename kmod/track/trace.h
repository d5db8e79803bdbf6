/* SPDX-License-Identifier: GPL-2.0 */
/* A ring of the fast tier's references, with one writer and one reader. */
#ifndef PATHMM_TRACE_H
#define PATHMM_TRACE_H

#include <linux/wait.h>

#include "../source/samples.h"
#include "../uapi/pathmm_trace.h"

#define PMM_TRACE_RECORDS 65536

/**
 * struct pmm_trace - the reader owns it; all is under pmm_lock but @tail
 * @link: the writer's pointer to it; NULL once the writer has gone
 * @samples: the writer's pages
 * @time_ns: of the scan under way; the writer's to set
 * @shift: of the fast tier
 * @readers: wait for @head to move
 * @head: records written
 * @tail: records read; the reader moves it, with release semantics
 * @lost: records dropped and not yet reported
 * @records: the ring
 */
struct pmm_trace {
	struct pmm_trace **link;
	struct pmm_samples *samples;
	u64 time_ns;
	u32 shift;
	wait_queue_head_t readers;
	u32 head;
	u32 tail;
	u64 lost;
	struct pathmm_trace_record records[PMM_TRACE_RECORDS];
};

/* Puts @trace, which is zeroed, at @link. */
void pmm_trace_start(struct pmm_trace *trace, struct pmm_trace **link,
		     struct pmm_samples *samples, u32 shift, u64 time_ns);

/* The rest of the writer's calls do nothing if @trace is NULL. */
void pmm_trace_access(struct pmm_trace *trace,
		      const struct pmm_reference *reference, bool first);
void pmm_trace_removal(struct pmm_trace *trace, u32 id, int type);
void pmm_trace_rate(struct pmm_trace *trace, u32 shift);

/* Tells the reader of the records since the last call. */
void pmm_trace_wake(struct pmm_trace *trace);

/* Unlinks it: the reader gets what is left, then the end of file. */
void pmm_trace_end(struct pmm_trace *trace);

/* These two need no lock. */
static inline u32 pmm_trace_unread(struct pmm_trace *trace)
{
	/* Pairs with the release in put(). */
	return smp_load_acquire(&trace->head) - READ_ONCE(trace->tail);
}

static inline bool pmm_trace_has_ended(struct pmm_trace *trace)
{
	/* Whoever sees the end also sees the last records. */
	return !smp_load_acquire(&trace->link);
}

#endif
