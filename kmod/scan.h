/* SPDX-License-Identifier: GPL-2.0 */
/* The two passes over a tracker's address spaces. Both under pmm_lock. */
#ifndef PATHMM_SCAN_H
#define PATHMM_SCAN_H

#include "tracker.h"

/* Takes the accessed bits at the probes, and queues the references. */
void pmm_scan(struct pmm_tracker *tracker);

/*
 * Places and removes probes where mappings have changed, until @until_ns.
 * Returns false if there was nothing to do.
 */
bool pmm_sweep(struct pmm_tracker *tracker, u64 now_ns, u64 until_ns);

#endif
