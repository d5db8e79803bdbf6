/* SPDX-License-Identifier: GPL-2.0 */
/* One turn of the sampler for one tracker. Under pmm_lock. */
#ifndef PATHMM_TURN_H
#define PATHMM_TURN_H

#include "tracker.h"

bool pmm_turn_is_due(struct pmm_tracker *tracker, u64 now_ns);

/*
 * Does what is due, or polls an idle cgroup, and sets the time of the next turn.
 * @overhead_ns is its part of what the sampler spends outside any turn.
 * Returns the time at its end.
 */
u64 pmm_turn(struct pmm_tracker *tracker, u64 now_ns, u64 overhead_ns);

/* Makes a new or a paused tracker run, starting with a pass at once. */
void pmm_turn_start(struct pmm_tracker *tracker);

/* Has the slow tier's pass begin now, unless it has or the tracker does not run. */
void pmm_turn_end_round(struct pmm_tracker *tracker);

void pmm_turn_pause(struct pmm_tracker *tracker);

#endif
