/* SPDX-License-Identifier: GPL-2.0 */
/* Random workloads of several kinds, each with a site and a target. */
#ifndef PATHMM_ESTIMATOR_WORKLOADS_H
#define PATHMM_ESTIMATOR_WORKLOADS_H

#include "machine.h"

#define GIB_PAGES (1 << 18)

/*
 * The first five are shapes of one process's anonymous memory. Each of the
 * others takes one of those shapes at random, and lays it out in its own way.
 */
enum kind {
	TAIL,
	ZIPF,
	LOOP,
	PHASES,
	JOB,
	WORKERS,
	SPARSE_WORKERS,
	LARGE_FILES,
	SPARSE_FILES,
	SMALL_FILES,
	STREAM,
	KINDS
};

#define SHAPES WORKERS

extern const char *const kind_names[KINDS];

struct trial {
	struct process process;
	struct site site;
	enum kind shape;
	double slowdown;
	double miss_ns;
	/* Misses a second. */
	double allowed;
};

struct trial invent_trial(enum kind kind, u64 seed);

#endif
