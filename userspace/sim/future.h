/* SPDX-License-Identifier: GPL-2.0 */
/*
 * When each reference's page is next used, for OPT. Add the whole trace, rewind
 * it, and set cache->view.next_use before each cache_reference(). It takes four
 * bytes a reference. All zeroes is an empty one.
 */
#ifndef PATHMM_SIM_FUTURE_H
#define PATHMM_SIM_FUTURE_H

#include "trace/replay.h"

#define FUTURE_CHUNK (1U << 20)

struct future {
	/* For each reference, the distance to the page's next one, or 0. */
	u32 **chunks;
	size_t chunk_capacity;
	u64 count;
	/* For each page, its latest position plus one. */
	u64 *latest;
	size_t page_capacity;
};

void future_add(struct future *future, const struct page_ref *refs,
		size_t count);
/* The same for a step, as sim_pass() calls it. Without @future, does nothing. */
void future_take(void *future, const struct replay_step *step);
void future_destroy(struct future *future);

/* @position counts from 0 all that was added, frees included. */
static inline u64 future_next_use(const struct future *future, u64 position)
{
	u32 gap = 0;

	if (position < future->count)
		gap = future->chunks[position / FUTURE_CHUNK]
				    [position % FUTURE_CHUNK];
	return gap ? position + gap : PATHMM_NEVER;
}

#endif
