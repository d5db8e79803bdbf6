/* SPDX-License-Identifier: GPL-2.0 */
/* Begins and ends a tracker's rounds, and keeps its books. Under pmm_lock. */
#ifndef PATHMM_ROUND_H
#define PATHMM_ROUND_H

#include "tracker.h"

/* At attach and after a pause: the time until the next close counts for nothing. */
void pmm_round_restart(struct pmm_tracker *tracker);

/* After the closing scan. Returns whether the cgroup showed a sign of life. */
bool pmm_round_close(struct pmm_tracker *tracker, u64 now_ns);

/* Counts the time until @now_ns, in which the cgroup has not run. */
void pmm_round_idle(struct pmm_tracker *tracker, u64 now_ns);

#endif
