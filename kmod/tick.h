/* SPDX-License-Identifier: GPL-2.0 */
/* One turn of the sampler for one tracker. Under pmm_lock. */
#ifndef PATHMM_TICK_H
#define PATHMM_TICK_H

#include "tracker.h"

/*
 * Scans, or polls an idle cgroup, and sets the time of the next turn.
 * @overhead_ns is its part of what the sampler spends outside any turn.
 * Returns the time at its end.
 */
u64 pmm_tick(struct pmm_tracker *tracker, u64 now_ns, u64 overhead_ns);

/* Makes @tracker run, starting with a scan at once. */
void pmm_tick_start(struct pmm_tracker *tracker, u64 now_ns);

void pmm_tick_pause(struct pmm_tracker *tracker);
void pmm_tick_resume(struct pmm_tracker *tracker);

u64 pmm_tick_length(const struct pmm_tracker *tracker);

#endif
