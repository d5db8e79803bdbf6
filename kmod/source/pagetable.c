// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/mm.h>

#include "pagetable.h"
#include "salts.h"
#include "tlb.h"

#ifdef CONFIG_X86_64
#define ACCESSED_BIT _PAGE_BIT_ACCESSED
#define entries_sharing_bit(pte) ((void)(pte), 1)
#else
#define ACCESSED_BIT __builtin_ctzll(PTE_AF)
/* The CPU may set the bit in any entry of a contiguous group. */
#define entries_sharing_bit(pte) (pte_cont(pte) ? CONT_PTES : 1)
#endif

bool pmm_walk_begin(struct pmm_walk *walk, struct pmm_space *space)
{
	*walk = (struct pmm_walk){ .samples = space->owner->samples,
				   .space = space,
				   .huge.address = PMM_NO_ADDRESS };
	return atomic_read(&space->mm->mm_users);
}

bool pmm_walk_trylock(struct pmm_walk *walk)
{
	struct mm_struct *mm = walk->space->mm;

	walk->vma = NULL;
	walk->pmd = NULL;
	if (!mmap_read_trylock(mm))
		return false;
	walk->locked = atomic_read(&mm->mm_users);
	if (!walk->locked)
		mmap_read_unlock(mm);
	return walk->locked;
}

void pmm_walk_unlock(struct pmm_walk *walk)
{
	walk->locked = false;
	mmap_read_unlock(walk->space->mm);
	pmm_tlb_post(walk->space->mm);
}

bool pmm_walk_seek(struct pmm_walk *walk, unsigned long address)
{
	if (walk->vma && address < walk->vma->vm_end)
		return true;
	walk->vma = find_vma(walk->space->mm, address);
	if (!walk->vma)
		return false;
	if (walk->vma->vm_file)
		walk->file = pmm_name_file(walk->vma->vm_file->f_mapping->host);
	return true;
}

/* Returns the PMD, or else NULL and the size of the void in *@span. */
static pmd_t *descend(struct mm_struct *mm, unsigned long address,
		      unsigned long *span)
{
	pgd_t *pgdp = pgd_offset(mm, address);
	pgd_t pgd = READ_ONCE(*pgdp);
	p4d_t *p4dp, p4d;
	pud_t *pudp, pud;

	*span = PGDIR_SIZE;
	if (pgd_none(pgd) || pgd_bad(pgd))
		return NULL;
	p4dp = p4d_offset(pgdp, address);
	p4d = READ_ONCE(*p4dp);
	*span = P4D_SIZE;
	if (p4d_none(p4d) || p4d_bad(p4d))
		return NULL;
	pudp = pud_offset(p4dp, address);
	pud = READ_ONCE(*pudp);
	*span = PUD_SIZE;
	if (!pud_present(pud) || pud_leaf(pud) || pud_bad(pud))
		return NULL;
	return pmd_offset(pudp, address);
}

static inline pmd_t *find_pmd(struct pmm_walk *walk, unsigned long address,
			      unsigned long *span)
{
	unsigned long table = address & PUD_MASK;

	if (!walk->pmd || walk->pmd_address != table) {
		walk->pmd = descend(walk->space->mm, table, span);
		walk->pmd_address = table;
		if (!walk->pmd)
			return NULL;
	}
	*span = PMD_SIZE;
	return walk->pmd + pmd_index(address);
}

unsigned long pmm_walk_skip_void(struct pmm_walk *walk, unsigned long address)
{
	unsigned long span;
	pmd_t *pmd = find_pmd(walk, address, &span);

	if (pmd && !pmd_none(READ_ONCE(*pmd)))
		return address;
	return (address | (span - 1)) + 1;
}

static inline bool is_huge(pmd_t pmd)
{
	return pmd_present(pmd) && pmd_leaf(pmd);
}

static inline bool is_table(pmd_t pmd)
{
	return pmd_present(pmd) && !pmd_leaf(pmd) && !pmd_bad(pmd);
}

static inline enum pmm_entry state_of(pte_t pte)
{
	if (pte_present(pte))
		return pte_young(pte) ? PMM_ENTRY_YOUNG : PMM_ENTRY_OLD;
	if (pte_none_mostly(pte))
		return PMM_ENTRY_EMPTY;
	return non_swap_entry(pte_to_swp_entry(pte)) ? PMM_ENTRY_CHANGING :
						       PMM_ENTRY_SWAPPED;
}

enum pmm_entry pmm_walk_peek(struct pmm_walk *walk, unsigned long address)
{
	enum pmm_entry entry = PMM_ENTRY_EMPTY;
	unsigned long span;
	pmd_t *pmdp = find_pmd(walk, address, &span);
	pmd_t pmd;

	if (!pmdp)
		return entry;
	/* Disabled preemption is a read-side section, and a cheaper one. */
	preempt_disable();
	pmd = READ_ONCE(*pmdp);
	if (is_table(pmd)) {
		pte_t pte = READ_ONCE(*pte_offset_kernel(&pmd, address));

		entry = state_of(pte);
		if (entry == PMM_ENTRY_OLD && entries_sharing_bit(pte) > 1)
			entry = PMM_ENTRY_YOUNG;
	} else if (is_huge(pmd)) {
		bool young = walk->huge.address == (address & PMD_MASK) ?
				     walk->huge.young :
				     pmd_young(pmd);

		entry = young ? PMM_ENTRY_YOUNG : PMM_ENTRY_OLD;
	} else if (!pmd_none(pmd)) {
		entry = PMM_ENTRY_CHANGING;
	}
	preempt_enable();
	return entry;
}

/* A pin of a small page counts as 1024 references, and so do 1024 mappings. */
static bool is_pinned(struct folio *folio)
{
	return folio_maybe_dma_pinned(folio) &&
	       (folio_test_large(folio) ||
		folio_ref_count(folio) - atomic_read(&folio->_mapcount) >
			GUP_PIN_COUNTING_BIAS);
}

/* Describes the page at @pfn. Returns its folio if the page counts. */
static struct folio *describe(const struct pmm_walk *walk, unsigned long pfn,
			      bool dirty, struct pmm_sighting *seen)
{
	struct page *page = pfn_valid(pfn) ? pfn_to_page(pfn) : NULL;
	struct folio *folio;

	if (!page || is_zone_device_page(page))
		return NULL;
	folio = page_folio(page);
	seen->anon = folio_test_anon(folio);
	if (seen->anon) {
		/* A huge mapping keeps this flag in its first page. */
		seen->exclusive = !folio_test_ksm(folio) &&
				  PageAnonExclusive(page);
		seen->salt = pmm_salt_of_folio(walk->samples, walk->vma, folio);
		seen->split = folio_test_pmd_mappable(folio);
		seen->swap_cached = folio_test_swapcache(folio);
		seen->lazy = !folio_test_swapbacked(folio);
		seen->discardable = seen->lazy && !dirty &&
				    !folio_test_dirty(folio);
	} else if (walk->vma->vm_file &&
		   folio->mapping == walk->vma->vm_file->f_mapping) {
		seen->foreign = pmm_samples_is_foreign(walk->samples, folio);
	} else {
		/* The zero page, or a driver's. */
		return NULL;
	}
	seen->entry = PMM_ENTRY_OLD;
	seen->place = pfn;
	seen->node = folio_nid(folio);
	seen->dirty = dirty;
	seen->pinned = is_pinned(folio);
	return pmm_walk_leaves_out(walk, seen) ? NULL : folio;
}

/* Atomic, because the CPU may be setting the dirty bit just now. */
static bool take_bits(struct pmm_walk *walk, struct folio *folio, void *entries,
		      int count, unsigned long address)
{
	unsigned long *entry = entries;
	bool young = false;

	for (int i = 0; i < count; i++) {
		if (!test_bit(ACCESSED_BIT, entry + i))
			continue;
		clear_bit(ACCESSED_BIT, entry + i);
		pmm_tlb_add(walk->space->mm, address + i * PAGE_SIZE);
		young = true;
	}
	if (young)
		pmm_hand_back_access(folio);
	return young;
}

static void take_huge_bit(struct pmm_walk *walk, struct folio *folio,
			  void *entries, int count, unsigned long address,
			  struct pmm_sighting *seen)
{
	if (walk->huge.address != address) {
		walk->huge.address = address;
		walk->huge.young =
			take_bits(walk, folio, entries, count, address);
	}
	if (walk->huge.young)
		seen->entry = PMM_ENTRY_YOUNG;
}

static void take_pte(struct pmm_walk *walk, pte_t *ptep, unsigned long address,
		     struct pmm_sighting *seen)
{
	pte_t pte = READ_ONCE(*ptep);
	struct folio *folio;
	int count;

	if (!pte_present(pte)) {
		seen->entry = state_of(pte);
		seen->anon = seen->entry == PMM_ENTRY_SWAPPED;
		seen->place = ~pte_to_swp_entry(pte).val;
		if (seen->anon)
			seen->salt =
				pmm_salt_of_swapped(walk->samples, walk->vma,
						    pte_swp_exclusive(pte));
		return;
	}
	if (pte_special(pte))
		return;
	folio = describe(walk, pte_pfn(pte), pte_dirty(pte), seen);
	if (!folio)
		return;
	count = entries_sharing_bit(pte);
	seen->huge_bytes = count > 1 ? count * PAGE_SIZE : 0;
	if (count > 1)
		take_huge_bit(walk, folio, ptep - pte_index(address) % count,
			      count, ALIGN_DOWN(address, count * PAGE_SIZE),
			      seen);
	else if (take_bits(walk, folio, ptep, 1, address))
		seen->entry = PMM_ENTRY_YOUNG;
}

static void take_pmd(struct pmm_walk *walk, pmd_t *pmdp, unsigned long address,
		     struct pmm_sighting *seen)
{
	pmd_t pmd = READ_ONCE(*pmdp);
	struct folio *folio =
		describe(walk, pmd_pfn(pmd), pmd_dirty(pmd), seen);

	if (!folio)
		return;
	seen->place += pte_index(address);
	seen->huge_bytes = PMD_SIZE;
	seen->split = false;
	take_huge_bit(walk, folio, pmdp, 1, address & PMD_MASK, seen);
}

/* False if the PMD was changing. */
static bool take_stable(struct pmm_walk *walk, pmd_t *pmdp,
			unsigned long address, struct pmm_sighting *seen)
{
	struct mm_struct *mm = walk->space->mm;
	pmd_t pmd = READ_ONCE(*pmdp);
	spinlock_t *lock; /* The kernel's, for the entry in hand. */
	bool stable;

	if (is_table(pmd)) {
		lock = pte_lockptr(mm, &pmd);
		spin_lock(lock);
		stable = pmd_same(pmd, READ_ONCE(*pmdp));
		if (stable)
			take_pte(walk, pte_offset_kernel(&pmd, address),
				 address, seen);
	} else if (is_huge(pmd)) {
		lock = pmd_lock(mm, pmdp);
		stable = is_huge(READ_ONCE(*pmdp));
		if (stable)
			take_pmd(walk, pmdp, address, seen);
	} else {
		return pmd_none(pmd);
	}
	spin_unlock(lock);
	return stable;
}

void pmm_walk_take(struct pmm_walk *walk, unsigned long address,
		   struct pmm_sighting *seen)
{
	unsigned long span;
	pmd_t *pmdp = find_pmd(walk, address, &span);

	*seen = (struct pmm_sighting){ .entry = PMM_ENTRY_EMPTY };
	if (!pmdp)
		return;
	rcu_read_lock();
	if (!take_stable(walk, pmdp, address, seen))
		seen->entry = PMM_ENTRY_CHANGING;
	rcu_read_unlock();
}

bool pmm_walk_split(struct pmm_walk *walk, unsigned long address)
{
	struct mm_struct *mm = walk->space->mm;
	struct pmm_sighting seen;

	/* Each part would inherit the bit. */
	walk->huge.address = PMM_NO_ADDRESS;
	pmm_walk_take(walk, address, &seen);
	if (!seen.anon || seen.huge_bytes != PMD_SIZE || !mmget_not_zero(mm))
		return false;
	pmm_get_user_page(mm, address, FOLL_SPLIT_PMD | FOLL_NOFAULT);
	mmput_async(mm);
	return true;
}
