/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a recording. Whatever was flushed stays readable if the writer dies. */
#ifndef PATHMM_TRACE_WRITER_H
#define PATHMM_TRACE_WRITER_H

#include "event.h"

struct trace_writer;

/*
 * "-" is standard output. A new file is for its owner alone, since it shows
 * address space layouts. This and later calls report to @problem. The first
 * event should be a TRACE_INFO.
 */
struct trace_writer *trace_writer_open(const char *path,
				       struct problem *problem);

/* Batches may have any length. After one failure, every call fails. */
bool trace_write(struct trace_writer *writer, const struct trace_event *event);
bool trace_flush(struct trace_writer *writer);

/* Adds TRACE_END. False if this or any earlier call failed. */
bool trace_writer_close(struct trace_writer *writer);

#endif
