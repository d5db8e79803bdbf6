/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Policies run in a child process. Its parent outlives a plug-in that crashes,
 * ends one that hangs, and cleans up after both.
 */
#ifndef PATHMM_PAGER_GUARD_H
#define PATHMM_PAGER_GUARD_H

#include "trace/tap.h"

/**
 * struct vitals - written by the child, read by the parent
 * @beats: grows while the child makes progress
 * @in_kernel: the child waits for I/O, which may rightly take any time
 * @tap: the child's, so that the parent can detach what it has attached
 * @stopping: written by the parent: the child is to finish
 */
struct vitals {
	_Atomic u32 beats;
	_Atomic bool in_kernel;
	struct tap tap;
	_Atomic bool stopping;
};

/* Returns the exit status. SIGTERM interrupts what the child waits for. */
int guard_run(const struct pathmm_cgroup *cgroup,
	      int (*work)(void *context, struct vitals *vitals), void *context);

#endif
