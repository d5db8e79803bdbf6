/* SPDX-License-Identifier: GPL-2.0 */
/* Works out which page a probe is looking at. */
#ifndef PATHMM_PROBE_H
#define PATHMM_PROBE_H

#include "pagetable.h"

/* One visit queues at most so many references. */
#define PMM_REFERENCES_PER_VISIT 2

/*
 * Looks at @address, in the walk's current VMA, and points @probe at the page
 * there, or voids it. Returns true if it queued a reference.
 */
bool pmm_probe_visit(struct pmm_walk *walk, struct pmm_probe *probe,
		     unsigned long address, struct pmm_sighting *seen);

void pmm_probe_void(struct pmm_tracker *tracker, struct pmm_probe *probe);

#endif
