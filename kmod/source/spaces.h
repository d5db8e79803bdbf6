/* SPDX-License-Identifier: GPL-2.0 */
/* The address spaces of a cgroup come and go. */
#ifndef PATHMM_SPACES_H
#define PATHMM_SPACES_H

#include "space.h"

#define PMM_MAX_SPACES 2048

/* The space that follows @mm, in whichever cgroup; or NULL. */
struct pmm_space *pmm_space_of(struct mm_struct *mm);

/* Does not sleep. Returns NULL for want of memory. */
struct pmm_space *pmm_space_add(struct pmm_spaces *spaces,
				struct mm_struct *mm);
void pmm_space_remove(struct pmm_space *space);

/* Drops the probes whose pages have gone. */
void pmm_spaces_thin(struct pmm_spaces *spaces);

/* The spaces that are there now lack probes: at the attach, or as the rate has risen. */
void pmm_spaces_refine(struct pmm_spaces *spaces);

/* See struct pmm_round. */
u64 pmm_spaces_fragments(const struct pmm_spaces *spaces);

/* What the sweeps of them all passed over. */
struct pmm_skipped pmm_spaces_skipped(const struct pmm_spaces *spaces);

#endif
