/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What is recorded of cgroups besides the module's trace: their usage, their
 * real faults, and their programs' hints. The last two are left out, with a
 * warning, where they cannot be had.
 */
#ifndef PATHMM_TRACE_SOURCES_H
#define PATHMM_TRACE_SOURCES_H

#include "listener.h"

/* Set @emit and @context. The rest starts as zero. */
struct sources {
	void (*emit)(void *context, struct trace_event *event);
	void *context;
	/* private: */
	struct source *first;
	struct faults *faults;
};

/* Returns a descriptor that is readable when a program waits, or -1. */
int sources_add(struct sources *sources, const struct pathmm_cgroup *cgroup);

/* Emits what has come, without blocking. */
void sources_drain(struct sources *sources);
void sources_finish(struct sources *sources);

#endif
