/* SPDX-License-Identifier: GPL-2.0 */
/* Walks a space's mappings to place and remove probes, taking bits as it goes. */
#ifndef PATHMM_SWEEP_H
#define PATHMM_SWEEP_H

#include "pagetable.h"

/* Whether a scan of its probes would not do. */
bool pmm_sweep_needed(const struct pmm_space *space);

/* The anonymous pages that it has gained since the last call. */
u64 pmm_sweep_growth(struct pmm_space *space);

enum pmm_step pmm_sweep_step(struct pmm_walk *walk);

#endif
