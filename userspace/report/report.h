/* SPDX-License-Identifier: GPL-2.0 */
/* Turns traces into one HTML page. See Documentation/report.rst. */
#ifndef PATHMM_REPORT_REPORT_H
#define PATHMM_REPORT_REPORT_H

#include "sim/pass.h"
#include "view/sizing.h"

/* Traces and cgroups on one page. */
#define MAX_SUBJECTS 16
/* LRU and OPT among them. */
#define MAX_POLICIES 8

/**
 * struct report_request - all but @sim.traces and @output may be zero
 * @sim: traces, how to read them, regions, policies besides LRU and OPT, at
 *	most one size, the cost of a miss and the time of the run
 * @output: a path, or "-"
 * @title: stands for the names of the traces
 * @cgroups: those to show of a recording; all by default
 * @root: where the recorded programs are; they are then trusted
 * @program: the program behind a trace without mappings
 * @program_address: where it was loaded, if it is position-independent
 * @fixed_rate: sample at @sim.replay.shift, however long the trace is
 * @sizing: the cost and the holdings, if they were measured
 */
struct report_request {
	struct sim_options sim;
	const char *output;
	const char *title;
	struct word_list cgroups;
	const char *root;
	const char *program;
	u64 program_address;
	bool fixed_rate;
	const struct sizing *sizing;
};

/* An old page stays as it is unless this succeeds. */
bool report_write(const struct report_request *request,
		  struct problem *problem);

#endif
