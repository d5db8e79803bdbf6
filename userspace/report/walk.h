/* SPDX-License-Identifier: GPL-2.0 */
/* Passes over a subject's trace, slice by slice. */
#ifndef PATHMM_REPORT_WALK_H
#define PATHMM_REPORT_WALK_H

#include "subject.h"

/**
 * struct walk - one pass
 * @title: for the progress bar
 * @take: gets steps whose references all lie in @slice, which never goes back,
 *	and the spot of each
 * @note: gets every other event, with its own time on the time line
 * @leave: is called once a slice has had all of its references
 * @context: for these
 */
struct walk {
	const char *title;
	void (*take)(void *context, u32 slice, const struct replay_step *step,
		     const struct spot *spots);
	void (*note)(void *context, u64 time, const struct replay_step *step);
	void (*leave)(void *context, u32 slice);
	void *context;
};

static inline u32 timeline_slice(const struct timeline *timeline, u64 time)
{
	return pmm_min(time / timeline->width, timeline->slices - 1);
}

/* Chooses a round width. The rest of @timeline must be set. */
void timeline_cut(struct timeline *timeline, u32 max_slices);

/*
 * The rate that keeps a simulation within about so many references and pages,
 * as far as it leaves enough pages, and enough of @frames, to be true.
 */
u32 walk_shift(const struct subject *subject, u64 max_references, u64 max_pages,
	       u64 frames);

/* Goes back to the start; runs are to be created after this. */
bool walk_rewind(struct subject *subject, u32 shift);

/* Reads the trace into the subject's future, and goes back to the start again. */
bool walk_ahead(struct subject *subject, u32 shift);

bool walk(struct subject *subject, const struct walk *walk);

#endif
