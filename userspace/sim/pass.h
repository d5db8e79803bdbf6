/* SPDX-License-Identifier: GPL-2.0 */
/* What to simulate, and the passes over a trace that every analysis makes. */
#ifndef PATHMM_SIM_PASS_H
#define PATHMM_SIM_PASS_H

#include "run.h"

#define MAX_LIST 256

/* Unless given or measured: a read from an SSD, and an access to memory. */
#define USUAL_MISS_NS 100e3
#define USUAL_HIT_NS 100

enum output_format {
	OUTPUT_TABLE,
	OUTPUT_TSV,
	OUTPUT_JSON
};

struct word_list {
	const char *items[MAX_LIST];
	size_t count;
};

/* A memory size as it was given: one of these is not zero. */
struct memory_size {
	u64 frames;
	u64 bytes;
	double percent;
};

struct sim_options {
	bool (*analysis)(const struct sim_options *options,
			 struct problem *problem);
	struct replay_options replay;
	struct word_list traces, policies, observers, prefetchers;
	struct memory_size sizes[MAX_LIST];
	size_t nr_sizes;
	struct trace_region regions[MAX_LIST];
	size_t nr_regions;
	struct region_policy region_policies[MAX_LIST];
	size_t nr_region_policies;
	enum output_format format;
	double hit_ns, miss_ns, write_ns;
	/* Negative unless given. */
	double run_ns;
	bool lifetimes, per_page;
	bool progress, quiet;
	u64 points;
	u64 period;
};

/* Opens a trace, of which one cgroup must be chosen. */
struct replay *sim_open(const struct replay_options *how, const char *path,
			struct problem *problem);

/* A bar on standard error, once a pass has taken a while. */
struct progress {
	const char *title;
	bool shows, drawn;
	double due_ns;
};

struct progress progress_begin(const struct sim_options *options,
			       const char *title);
void progress_update(struct progress *progress, const struct replay *replay);
void progress_end(const struct progress *progress);

/* Hands each step to @take, with a progress bar headed @title. */
bool sim_pass(const struct sim_options *options, struct replay *replay,
	      const char *title,
	      void (*take)(void *context, const struct replay_step *step),
	      void *context);

/* A pass over the only trace, which ends as sim_found_references() does. */
bool sim_read(const struct sim_options *options, struct replay *replay,
	      const char *title,
	      void (*take)(void *context, const struct replay_step *step),
	      void *context, struct problem *problem);

/* After a pass: fails if it found nothing, unless in a recording. */
bool sim_found_references(const struct replay *replay, const char *path,
			  struct problem *problem);

/* After the last pass: warns of what makes results at @frames doubtful. */
void sim_warn(const struct sim_options *options, const struct replay *replay,
	      u64 frames);

/* After a pass: the most pages that existed at once. */
static inline u64 sim_footprint(const struct replay *replay)
{
	return (u64)replay->space.table.count << replay->shift;
}

u64 sim_frames(struct memory_size size, u64 page_bytes, u64 footprint);

#endif
