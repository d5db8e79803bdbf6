/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One trace, or one cgroup of a recording, and what is found out about it. The
 * stages at the end of this file run in their order, and each reads the trace.
 */
#ifndef PATHMM_REPORT_SUBJECT_H
#define PATHMM_REPORT_SUBJECT_H

#include "atlas.h"
#include "functions.h"
#include "report.h"
#include "sim/curves.h"
#include "tuning.h"

#define LRU_POLICY 0

#define DEAD_BINS 10
/* Reuses are counted by their distance, in eighths of their region. */
#define REUSE_BINS 8
#define MAX_SWEEP_SIZES 12
#define MAX_TRIALS 12
#define MAX_PHASES 256
#define MAX_LOSSES 4

/* Time in equal slices: of nanoseconds if @timed, else of references. */
struct timeline {
	bool timed;
	u64 start;
	u64 length;
	u64 width;
	u32 slices;
};

struct phase {
	u64 time;
	char *name;
};

struct usage_sample {
	u64 time;
	struct trace_usage usage;
};

/* What LRU costs in so many frames. */
struct loss {
	u64 frames;
	u64 misses;
	double slowdown;
};

enum limit_source {
	LIMIT_GIVEN,
	LIMIT_RECORDED,
	/* Less than is needed, since no limit was felt. */
	LIMIT_SUPPOSED,
};

/**
 * struct outcome - what one policy does
 * @name: as for cache_create()
 * @clairvoyant: it is OPT, or like it
 * @faults: in the subject's @frames, by row, without first touches
 * @dead: its evictions, by D/(L+D)
 * @sweep: its faults at each of the subject's @sweep_frames
 * @trials: its faults in each of the subject's @trials
 */
struct outcome {
	const char *name;
	bool clairvoyant;
	struct series faults, dead, sweep, trials;
};

/* A region alone, in the frames that LRU gives it. */
struct trial {
	u32 region;
	u64 frames;
};

struct subject {
	const struct report_request *request;
	const char *path;
	/* Subjects with the same number share a recording and its clock. */
	u32 trace;
	struct replay *replay;
	struct problem *problem;
	/* This subject's share of the page. */
	u32 max_slices, max_cells;
	struct timeline timeline;
	struct outcome outcomes[MAX_POLICIES];
	u32 nr_outcomes;
	/* Of the present pass. */
	struct locator locator;
	struct future future;

	/* From survey(). Sizes are in real pages. */
	char *command, *kernel;
	u64 realtime_ns;
	u32 shift;
	u64 references, footprint;
	bool cut_short;
	u64 real_faults, lost_faults, disk_faults, disk_ns;
	u32 nr_usage_events;
	struct trace_usage first_usage, last_usage, peak_usage;
	u64 floor_bytes;
	struct images images;
	const struct image *program;
	u64 program_bias;
	struct atlas atlas;
	struct miss_curve curve, anon_curve;

	/* From advise(), which alone reads nothing. */
	struct sizing sizing;
	double work_ns;
	struct loss losses[MAX_LOSSES];
	u32 nr_losses;
	u64 frames;
	enum limit_source limit_source;
	struct loss at_frames;
	u64 *sizes;
	u32 nr_sizes;

	/*
	 * From observe(). Column i of @anon and @file has the references that
	 * miss at size i and hit at the next; the last, the first touches.
	 */
	struct series accesses, anon, file;
	struct series disk, minor;
	struct functions functions;
	struct phase phases[MAX_PHASES];
	u32 nr_phases;
	bool more_phases;
	struct usage_sample *usage;
	u32 nr_usage;

	/* From simulate(). @reuses has REUSE_BINS columns for each region. */
	struct series first_touches, reuses;
	struct trial trials[MAX_TRIALS];
	u32 nr_trials;

	/* From sweep(). */
	u64 sweep_frames[MAX_SWEEP_SIZES];
	u32 nr_sweep_frames;
};

/* The fewest frames in which LRU never misses. */
static inline u64 subject_fits_in(const struct subject *subject)
{
	return subject->curve.points[subject->curve.count - 1].frames;
}

/* Knows no mapping yet. */
static inline struct processes subject_processes(struct subject *subject)
{
	return (struct processes){ .images = &subject->images,
				   .program = subject->program,
				   .program_bias = subject->program_bias };
}

/* Whether a real fault brought its page back from swap or a file. */
static inline bool from_disk(const struct trace_fault *fault)
{
	return fault->kind & (TRACE_FAULT_MAJOR | TRACE_FAULT_SWAP);
}

struct location fault_location(const struct subject *subject,
			       const struct processes *processes,
			       const struct trace_fault *fault);

/* Its extent, its regions and its whole LRU curve. */
bool survey(struct subject *subject);
/* The memory that it needs, and the sizes that the later stages look at. */
void advise(struct subject *subject);
/* What happened, slice by slice. */
bool observe(struct subject *subject);
/* Where and when each policy would fault, in one size of memory. */
bool simulate(struct subject *subject);
/* How often each would fault in other sizes, and in each region alone. */
bool sweep(struct subject *subject);

#endif
