// SPDX-License-Identifier: GPL-2.0
#include <error.h>
#include <math.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "pass.h"

#define BAR_WIDTH 30
#define BAR_DELAY_NS 1e9
#define BAR_INTERVAL_NS 2e8

/* With fewer sampled frames than this, a policy has little to choose from. */
#define FEW_FRAMES 32

struct replay *sim_open(const struct replay_options *how, const char *path,
			struct problem *problem)
{
	struct replay *replay = replay_open(path, how, problem);

	if (!replay || replay->nr_cgroups < 2 || replay->cgroup)
		return replay;
	problem_set(
		problem,
		"%s holds %zu cgroups; choose one, as in --cgroup %s, or give --share",
		path, replay->nr_cgroups, name_text(replay->cgroups[0].path));
	replay_close(replay);
	return NULL;
}

static void draw_bar(const struct replay *replay, const char *title)
{
	double done = trace_progress(replay->reader);

	fprintf(stderr, "\r%s ", title);
	if (done >= 0)
		fprintf(stderr, "[%-*.*s] %3.0f%% ", BAR_WIDTH,
			(int)(done * BAR_WIDTH),
			"##############################", 100 * done);
	fprintf(stderr, "%s references\033[K",
		count_text((double)replay->references));
}

struct progress progress_begin(const struct sim_options *options,
			       const char *title)
{
	return (struct progress){
		.title = title,
		.shows = options->progress ||
			 (!options->quiet && isatty(STDERR_FILENO)),
		.due_ns = options->progress ?
				  0 :
				  (double)monotonic_ns() + BAR_DELAY_NS,
	};
}

void progress_update(struct progress *progress, const struct replay *replay)
{
	if (!progress->shows || (double)monotonic_ns() < progress->due_ns)
		return;
	draw_bar(replay, progress->title);
	progress->due_ns = (double)monotonic_ns() + BAR_INTERVAL_NS;
	progress->drawn = true;
}

void progress_end(const struct progress *progress)
{
	if (progress->drawn)
		fputs("\r\033[K", stderr);
}

bool sim_pass(const struct sim_options *options, struct replay *replay,
	      const char *title,
	      void (*take)(void *context, const struct replay_step *step),
	      void *context)
{
	struct progress progress = progress_begin(options, title);
	struct replay_step step;
	int status;

	for (size_t i = 0; i < options->nr_regions; i++)
		space_note(&replay->space,
			   &(struct trace_event){
				   .type = TRACE_REGION,
				   .region = options->regions[i] });
	while ((status = replay_next(replay, &step)) > 0) {
		take(context, &step);
		progress_update(&progress, replay);
	}
	progress_end(&progress);
	return !status;
}

bool sim_found_references(const struct replay *replay, const char *path,
			  struct problem *problem)
{
	return replay->references ||
	       trace_format_of(replay->reader) == TRACE_RECORDING ||
	       problem_set(problem, "%s is empty, or all comments",
			   strcmp(path, "-") != 0 ? path : "standard input");
}

bool sim_read(const struct sim_options *options, struct replay *replay,
	      const char *title,
	      void (*take)(void *context, const struct replay_step *step),
	      void *context, struct problem *problem)
{
	return sim_pass(options, replay, title, take, context) &&
	       sim_found_references(replay, options->traces.items[0], problem);
}

void sim_warn(const struct sim_options *options, const struct replay *replay,
	      u64 frames)
{
	if (trace_cut_short(replay->reader))
		error(0, 0,
		      "warning: the recording was cut short; it is read up to the cut");
	if (replay->lost)
		error(0, 0, "warning: the recording lacks %llu dropped records",
		      replay->lost);
	if (!replay->references)
		error(0, 0, "warning: the recording holds no references");
	if (options->quiet || !frames)
		return;
	if (replay->skipped)
		error(0, 0,
		      "note: the first %s references are left out, since they were sampled more coarsely; a greater --sample takes them in",
		      count_text((double)replay->skipped));
	if (frames < replay->floor_bytes / replay->page_bytes)
		error(0, 0,
		      "note: below %s, the recording's floor, misses are only a lower bound",
		      size_text(replay->floor_bytes));
	if (replay->shift && frames >> replay->shift < FEW_FRAMES)
		error(0, 0,
		      "note: one page in %llu is sampled, so results below %llu frames are rough",
		      1ULL << replay->shift, (u64)FEW_FRAMES << replay->shift);
}

u64 sim_frames(struct memory_size size, u64 page_bytes, u64 footprint)
{
	u64 share = llround(size.percent / 100 * (double)footprint);

	return pmm_max(size.frames + size.bytes / page_bytes + share, 1);
}
