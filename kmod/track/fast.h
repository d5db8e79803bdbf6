/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fast tier: takes the references to a part of the samples through PAB,
 * filter and PAL to an LRU stack, and from there to the curve, the watch and the
 * trace. All under pmm_lock, for one tracker at a time.
 */
#ifndef PATHMM_FAST_H
#define PATHMM_FAST_H

#include "../core/path.h"
#include "../core/schedule.h"
#include "trace.h"
#include "watch.h"

/**
 * struct pmm_fast - one tracker's
 * @samples: the pages; those of a level below the stack's shift are not ours
 * @options: constant
 * @path: PAB, filter and PAL, scaled to the sampling rate
 * @path_memory: their entries
 * @stack: the LRU stack
 * @streamed: its pages that one read or write has used, and nothing since
 * @curve: where references are being counted, or NULL
 * @references: logged since the last scan ended
 * @repeated: those whose page the scan before found too
 * @to_split_pages: references to parts of huge pages, scaled, by whether they were
 *	repeated; the owner takes them
 * @watch: lifetimes and regions
 * @trace: the open trace file, or NULL
 */
struct pmm_fast {
	struct pmm_samples *samples;
	const struct pmm_options *options;
	struct pmm_path path;
	u64 *path_memory;
	struct pmm_stack stack;
	struct pmm_stack streamed;
	struct pmm_curve *curve;
	u64 references;
	u64 repeated;
	u64 to_split_pages[2];
	struct pmm_watch *watch;
	struct pmm_trace *trace;
};

/* The scratch memory that all share. */
int pmm_fast_init_queue(void);
void pmm_fast_exit_queue(void);

/* On zeroed memory. After a failure, too, pmm_fast_exit() cleans up. */
int pmm_fast_init(struct pmm_fast *fast, struct pmm_samples *samples,
		  const struct pmm_options *options, u32 shift);
void pmm_fast_exit(struct pmm_fast *fast);
size_t pmm_fast_bytes(const struct pmm_fast *fast);

/* These five are as in struct pmm_sink. */
void pmm_fast_reserve(struct pmm_fast *fast, u32 count);
void pmm_fast_take(struct pmm_fast *fast,
		   const struct pmm_reference *reference);
void pmm_fast_flush(struct pmm_fast *fast);
void pmm_fast_remove(struct pmm_fast *fast, u32 id, int how);

static inline bool pmm_fast_absorbs(const struct pmm_fast *fast, u32 id)
{
	return fast->path.pab.ways && pmm_buffer_holds(&fast->path.pab, id);
}

/* Notes how much of the stack the scan has left in doubt, and what it found. */
void pmm_fast_end_scan(struct pmm_fast *fast, struct pmm_scan_report *report);

/* Nothing may be queued. */
void pmm_fast_set_shift(struct pmm_fast *fast, u32 shift);

/* Fits the PAB and the filter to so many active pages. */
void pmm_fast_fit(struct pmm_fast *fast, u64 active);

#endif
