// SPDX-License-Identifier: GPL-2.0
/* Many small simulations: each policy at other sizes, and in regions alone. */
#include "walk.h"

struct sweeper {
	struct subject *subject;
	/* NULL where there is nothing to run. */
	struct run *sizes[MAX_POLICIES][MAX_SWEEP_SIZES];
	struct run *trials[MAX_POLICIES][MAX_TRIALS];
	struct page_ref chosen[TRACE_BATCH];
};

static void run_each(struct run **runs, u32 count,
		     const struct replay_step *step)
{
	for (u32 i = 0; i < count; i++)
		if (runs[i])
			run_step(runs[i], step);
}

static void run_trial(struct sweeper *sweeper, u32 trial,
		      const struct replay_step *step, const struct spot *spots)
{
	const struct subject *subject = sweeper->subject;
	struct replay_step part = { .refs = sweeper->chosen };

	for (size_t i = 0; i < step->count; i++)
		if (spots[i].place != NOWHERE &&
		    subject->atlas.rows[spots[i].row].region ==
			    subject->trials[trial].region)
			sweeper->chosen[part.count++] = step->refs[i];
	for (u32 policy = 0; policy < subject->nr_outcomes; policy++)
		run_each(&sweeper->trials[policy][trial], 1, &part);
}

static void take_references(void *context, u32 slice,
			    const struct replay_step *step,
			    const struct spot *spots)
{
	struct sweeper *sweeper = context;
	const struct subject *subject = sweeper->subject;

	for (u32 policy = 0; policy < subject->nr_outcomes; policy++)
		run_each(sweeper->sizes[policy], MAX_SWEEP_SIZES, step);
	for (u32 trial = 0; trial < subject->nr_trials; trial++)
		run_trial(sweeper, trial, step, spots);
}

static void note_event(void *context, u64 time, const struct replay_step *step)
{
	struct sweeper *sweeper = context;

	for (u32 i = 0; step->event.type == TRACE_PHASE && i < MAX_POLICIES;
	     i++) {
		run_each(sweeper->sizes[i], MAX_SWEEP_SIZES, step);
		run_each(sweeper->trials[i], MAX_TRIALS, step);
	}
}

static void count_faults(struct series *series, u32 slice,
			 struct run *const *runs)
{
	for (u32 i = 0; i < series->width; i++)
		series_reach(series, slice, i,
			     runs[i]->cache->view.faults -
				     runs[i]->cache->cold);
}

static void leave_slice(void *context, u32 slice)
{
	struct sweeper *sweeper = context;

	for (u32 i = 0; i < sweeper->subject->nr_outcomes; i++) {
		struct outcome *outcome = &sweeper->subject->outcomes[i];

		count_faults(&outcome->sweep, slice, sweeper->sizes[i]);
		count_faults(&outcome->trials, slice, sweeper->trials[i]);
	}
}

static bool resolves(u64 frames, u32 shift)
{
	return frames >> shift >= (shift ? MIN_SAMPLED_FRAMES : 1);
}

static void plan(struct subject *subject, u32 shift)
{
	u64 affordable = MAX_WORK / pmm_max(subject->references >> shift, 1);
	u64 count = pmm_min(pmm_max(affordable, MIN_SIZES), MAX_SWEEP_SIZES);
	u64 previous = 0;
	u32 kept = 0;

	for (u64 i = 1; i <= count; i++) {
		u64 frames = subject_fits_in(subject) * i / count;

		if (frames > previous && resolves(frames, shift))
			subject->sweep_frames[subject->nr_sweep_frames++] =
				frames;
		previous = frames;
	}
	for (u32 i = 0; i < subject->nr_trials; i++)
		if (resolves(subject->trials[i].frames, shift))
			subject->trials[kept++] = subject->trials[i];
	subject->nr_trials = kept;
}

static bool start_run(struct sweeper *sweeper, struct run **run,
		      const char *policy, u64 frames)
{
	const struct run_setup setup = { .policy = policy,
					 .frames = frames,
					 .future = &sweeper->subject->future };

	*run = run_create(&setup, sweeper->subject->replay,
			  sweeper->subject->problem);
	return *run;
}

/* LRU's whole curve is known, and OPT is no advice for a region. */
static bool start_policy(struct sweeper *sweeper, u32 policy, u32 shift)
{
	struct subject *subject = sweeper->subject;
	struct outcome *outcome = &subject->outcomes[policy];
	u32 sizes = policy == LRU_POLICY ? 0 : subject->nr_sweep_frames;
	u32 trials = outcome->clairvoyant ? 0 : subject->nr_trials;
	bool ok = true;

	series_init(&outcome->sweep, subject->timeline.slices, sizes, shift);
	series_init(&outcome->trials, subject->timeline.slices, trials, shift);
	for (u32 i = 0; ok && i < sizes; i++)
		ok = start_run(sweeper, &sweeper->sizes[policy][i],
			       outcome->name, subject->sweep_frames[i]);
	for (u32 i = 0; ok && i < trials; i++)
		ok = start_run(sweeper, &sweeper->trials[policy][i],
			       outcome->name, subject->trials[i].frames);
	return ok;
}

bool sweep(struct subject *subject)
{
	struct sweeper *sweeper = must_alloc(1, sizeof(*sweeper));
	u32 shift = walk_shift(subject, MAX_REFERENCES / SMALL_RUNS_PART,
			       MAX_SAMPLED_PAGES / SMALL_RUNS_PART,
			       subject_fits_in(subject) / MAX_SWEEP_SIZES);
	bool ok = walk_ahead(subject, shift);

	sweeper->subject = subject;
	plan(subject, shift);
	for (u32 i = 0; ok && i < subject->nr_outcomes; i++)
		ok = start_policy(sweeper, i, shift);
	ok = ok && walk(subject,
			&(struct walk){ "trying other sizes", take_references,
					note_event, leave_slice, sweeper });
	for (u32 policy = 0; policy < MAX_POLICIES; policy++) {
		for (u32 i = 0; i < MAX_SWEEP_SIZES; i++)
			run_destroy(sweeper->sizes[policy][i]);
		for (u32 i = 0; i < MAX_TRIALS; i++)
			run_destroy(sweeper->trials[policy][i]);
	}
	free(sweeper);
	return ok;
}
