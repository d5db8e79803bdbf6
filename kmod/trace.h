/* SPDX-License-Identifier: GPL-2.0 */
/* The file "trace". All calls are under pmm_lock, and free while it is shut. */
#ifndef PATHMM_TRACE_H
#define PATHMM_TRACE_H

#include "log.h"
#include "uapi/pathmm_trace.h"

extern const struct file_operations pmm_trace_operations;

/* Only if @tracker->trace is set. */
void pmm_trace_access(struct pmm_tracker *tracker,
		      const struct pmm_reference *reference, bool first);

void pmm_trace_removal(struct pmm_tracker *tracker, u32 id, int type);
void pmm_trace_rate(struct pmm_tracker *tracker);

/* Tells the reader of the records since the last call. */
void pmm_trace_wake(struct pmm_tracker *tracker);

/* The tracker is going: the reader gets what is left, then the end of file. */
void pmm_trace_end(struct pmm_tracker *tracker);

#endif
