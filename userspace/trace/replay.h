/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A trace as references to the pages of a page table, ready for cache_run():
 *
 *	while ((status = replay_next(replay, &step)) > 0)
 *		cache_run(cache, step.refs, step.count);
 *
 * All of it is at one sampling rate, for a recording the coarsest that it had.
 * Divide frames by 2^shift, as replay_frames() does, and multiply counts.
 */
#ifndef PATHMM_TRACE_REPLAY_H
#define PATHMM_TRACE_REPLAY_H

#include "core/sample.h"
#include "reader.h"
#include "space.h"

#define REPLAY_MAX_CGROUPS 1024

/**
 * struct replay_options - all zeroes will do
 * @trace: how to read
 * @shift: sample one page in 2^@shift, unless a recording is coarser
 * @cgroup: the path or last component of one cgroup of a recording; all are
 *	replayed as one memory otherwise
 * @skip_coarse_start: the module begins with few samples. Leave out up to a
 *	quarter of the references at the start, if the rest has a finer rate.
 */
struct replay_options {
	struct trace_options trace;
	u32 shift;
	const char *cgroup;
	bool skip_coarse_start;
};

struct replay_cgroup {
	u64 id;
	char *path;
};

/**
 * struct replay - callers may read it
 * @reader: the trace
 * @space: its pages and regions so far; @space.table is for cache_create()
 * @shift: each page stands for 2^@shift
 * @page_bytes: the size of a real page
 * @references: so far, of the whole workload
 * @skipped: references that were left out at the start
 * @cgroups: all those of a recording; like what follows, known from the start
 * @nr_cgroups: their number
 * @cgroup: the id of the chosen one, or 0
 * @cgroup_path: its path, or else the last one's; NULL without cgroups
 * @has_records: the trace holds records of the module
 * @lost: records that the module dropped
 * @floor_bytes: the greatest that was noted
 * @start_ns: the earliest time in a recording
 * @end_ns: the latest
 */
struct replay {
	struct trace_reader *reader;
	struct space space;
	u32 shift;
	u64 page_bytes;
	u64 references;
	u64 skipped;
	struct replay_cgroup *cgroups;
	size_t nr_cgroups;
	u64 cgroup;
	const char *cgroup_path;
	bool has_records;
	u64 lost;
	u64 floor_bytes;
	u64 start_ns;
	u64 end_ns;
	/* private: */
	size_t cgroup_capacity;
	/* For each shift, the references up to the last that was coarser. */
	u64 coarse_until[PMM_MAX_SHIFT + 1];
	u64 surveyed;
	struct page_ref refs[TRACE_BATCH];
	const struct pathmm_trace_record *records[TRACE_BATCH];
};

/**
 * struct replay_step - valid until the next step
 * @event: as it was read, whatever its type
 * @refs: its references and frees of sampled pages
 * @records: for TRACE_RECORDS, the record behind each of them; else NULL
 * @count: their number, which may be 0
 */
struct replay_step {
	struct trace_event event;
	const struct page_ref *refs;
	const struct pathmm_trace_record *const *records;
	size_t count;
};

/* This and later calls report to @problem. Reads a recording through once. */
struct replay *replay_open(const char *path,
			   const struct replay_options *options,
			   struct problem *problem);
void replay_close(struct replay *replay);

/*
 * Hands @take a rewindable replay, which it must close, of each cgroup that is
 * @wanted, or of all if that list is empty. @whole is the one of the entire trace.
 */
bool replay_each_cgroup(const char *path, struct replay_options how,
			const char *const *wanted, size_t nr_wanted,
			bool (*take)(void *context, struct replay *part,
				     const struct replay *whole),
			void *context, struct problem *problem);

/* 1 for a step, 0 at the end, -1 on failure. */
int replay_next(struct replay *replay, struct replay_step *step);

/*
 * Starts again with an empty page table; pages get the same numbers again.
 * The caller may raise ->shift before.
 */
bool replay_rewind(struct replay *replay);

/* The frames of a cache that stands for @frames real ones. */
static inline u32 replay_frames(const struct replay *replay, u64 frames)
{
	u64 scaled = ((frames >> replay->shift) +
		      (replay->shift && (frames >> (replay->shift - 1) & 1)));

	return pmm_max(pmm_min(scaled, MAX_PAGES), 1);
}

#endif
