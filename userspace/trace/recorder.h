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

/*
 * For sources. A @event->time_ns of 0 becomes the present. The mappings behind
 * a TRACE_FAULT's address and instruction pointer are recorded before it.
 */
void recorder_write(struct recorder *recorder, struct trace_event *event);

/**
 * struct record_source - more to record about each cgroup
 * @start: returns its state, or NULL if it is not available, which is no
 *	failure. It may set *@fd, which is -1, to one that wakes the recorder.
 * @drain: passes what has come to recorder_write(), without blocking; called
 *	at each poll and once at the end
 * @stop: releases the state
 * @next: private
 */
struct record_source {
	void *(*start)(struct recorder *recorder,
		       const struct pathmm_cgroup *cgroup, int *fd);
	void (*drain)(void *state);
	void (*stop)(void *state);
	struct record_source *next;
};

void record_source_register(struct record_source *source);

/* Linking a file that uses this adds a source to every recording. */
#define DEFINE_RECORD_SOURCE(name, ...)                                       \
	static struct record_source source_##name = { __VA_ARGS__ };          \
	static void __attribute__((constructor)) register_source_##name(void) \
	{                                                                     \
		record_source_register(&source_##name);                       \
	}

#endif
