/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which hash samples a page.
 *
 * Forked workers have the same addresses and use them alike. One hash for them all
 * would sample the same page of each worker or of none, and the bounds, which take
 * samples to be independent, would be false. Yet a page that workers still share must
 * be sampled in all of them or in none.
 *
 * So an anonymous page is sampled by a salt of the mapping in which it was made. The
 * kernel keeps just that: a page points to the anon_vma of that mapping, through any
 * number of forks, and each mapping lists its own anon_vma and those of its ancestors.
 * A file's page is sampled by a salt of the file.
 */
#ifndef PATHMM_SALTS_H
#define PATHMM_SALTS_H

#include "samples.h"

/* A page from a more distant ancestor is watched only in that ancestor itself. */
#define PMM_MAX_SALTS 8

/* All that may sample a page of one mapping. */
struct pmm_salts {
	u64 list[PMM_MAX_SALTS];
	u32 count;
};

/* Under the mmap lock. Has only the salts of anonymous pages. */
void pmm_salts_of_mapping(const struct pmm_samples *samples,
			  struct vm_area_struct *vma, struct pmm_salts *salts);

/* Of an anonymous page, under the lock of an entry of @vma that maps it. */
u64 pmm_salt_of_folio(const struct pmm_samples *samples,
		      struct vm_area_struct *vma, struct folio *folio);

/* The salt that the page of a swap entry will have when it comes back. */
u64 pmm_salt_of_swapped(const struct pmm_samples *samples,
			struct vm_area_struct *vma, bool exclusive);

/* The first page from @index on that one of @salts samples. There must be one salt. */
u64 pmm_salts_next(const struct pmm_salts *salts, u64 index, u32 shift);

#endif
