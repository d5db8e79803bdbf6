// SPDX-License-Identifier: GPL-2.0
#include <linux/ksm.h>
#include <linux/rmap.h>

#include "../core/sample.h"
#include "salts.h"

/* Only the address of an anon_vma is used, without the flags in its low bits. */
static u64 salt_of(const struct pmm_samples *samples, const void *anon_vma)
{
	return pmm_mix(samples->salt + (unsigned long)anon_vma / sizeof(long));
}

void pmm_salts_of_mapping(const struct pmm_samples *samples,
			  struct vm_area_struct *vma, struct pmm_salts *salts)
{
	struct anon_vma_chain *link;

	salts->count = 0;
	if (!READ_ONCE(vma->anon_vma))
		return;
	/* A mapping's first fault adds to the list, under this lock alone. */
	spin_lock(&vma->vm_mm->page_table_lock);
	list_for_each_entry(link, &vma->anon_vma_chain, same_vma) {
		salts->list[salts->count++] = salt_of(samples, link->anon_vma);
		/* The last place is for the salt of its file. */
		if (salts->count == PMM_MAX_SALTS - 1)
			break;
	}
	spin_unlock(&vma->vm_mm->page_table_lock);
}

u64 pmm_salt_of_folio(const struct pmm_samples *samples,
		      struct vm_area_struct *vma, struct folio *folio)
{
	/* A page that KSM has merged belongs to no mapping. */
	if (folio_test_ksm(folio))
		return pmm_salt_of_swapped(samples, vma, false);
	return salt_of(samples, READ_ONCE(folio->mapping));
}

u64 pmm_salt_of_swapped(const struct pmm_samples *samples,
			struct vm_area_struct *vma, bool exclusive)
{
	struct anon_vma *own = READ_ONCE(vma->anon_vma);

	return salt_of(samples, own && !exclusive ? own->root : own);
}

u64 pmm_salts_next(const struct pmm_salts *salts, u64 index, u32 shift)
{
	u64 next = U64_MAX;

	for (u32 i = 0; i < salts->count; i++)
		next = pmm_min(next,
			       pmm_sample_next(salts->list[i], index, shift));
	return next;
}
