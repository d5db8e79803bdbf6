/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Records live cgroups into one file, on one clock:
 *
 *	recorder = recorder_create(path, NULL, &problem);
 *	recorder_add_cgroup(recorder, &cgroup, NULL);
 *	while (!done && recorder_poll(recorder, 100) > 0)
 *		;
 *	recorder_finish(recorder, NULL);
 */
#ifndef PATHMM_TRACE_RECORDER_H
#define PATHMM_TRACE_RECORDER_H

#include "event.h"
#include "pathmm.h"

struct recorder;

/*
 * @command describes the workload, or is NULL. The file is not touched before
 * the first poll. This and later calls report to @problem.
 */
struct recorder *recorder_create(const char *path, const char *command,
				 struct problem *problem);

/* Attaches @cgroup with @options, or NULL, unless it is attached already. */
bool recorder_add_cgroup(struct recorder *recorder,
			 const struct pathmm_cgroup *cgroup,
			 const char *options);

/*
 * Waits up to @timeout_ms, or for a signal, and records what has come. Returns
 * 1; 0 once every cgroup is gone; or -1 on failure.
 */
int recorder_poll(struct recorder *recorder, int timeout_ms);

struct recorder_totals {
	u64 references;
	u64 lost;
	u64 faults;
};

/*
 * Records what is left, detaches what was attached here, and frees @recorder.
 * @totals may be NULL. False if anything could not be recorded.
 */
bool recorder_finish(struct recorder *recorder, struct recorder_totals *totals);

#endif
