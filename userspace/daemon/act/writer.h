/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A write to memory.high reclaims before it returns, so each cgroup's writes
 * happen in a thread of their own.
 */
#ifndef PATHMM_DAEMON_WRITER_H
#define PATHMM_DAEMON_WRITER_H

#include <pthread.h>
#include <stdatomic.h>

#include "daemon/act/journal.h"

extern const char *const knob_files[NR_KNOBS];

/* While @busy, all but @cancelled, @busy and @thread belongs to the thread. */
struct writer {
	/* The job: to restore @undo, or else to set its saved knobs to @wanted. */
	const struct pathmm_cgroup *cgroup;
	struct undo undo;
	bool restore;
	uint64_t wanted[NR_KNOBS];
	bool dead_first; /* what a lower limit pushes out */
	uint64_t take; /* and then to reclaim so many bytes */

	uint64_t written[NR_KNOBS]; /* before the job and after it */
	bool overruled; /* it stopped at a value that it had not written */
	bool stuck; /* reclaim gave out, and the limit was left above the usage */
	char error[256]; /* empty after a success */

	atomic_bool cancelled;
	bool busy, threadless;
	pthread_t thread;
};

/* Call once, before any writer starts. */
void writer_setup(void);

void writer_start(struct writer *writer);

/* Asks a busy writer to stop where it is. May have to be repeated. */
void writer_cancel(struct writer *writer);

/* Returns true once for each job that has ended. */
bool writer_collect(struct writer *writer);

#endif
