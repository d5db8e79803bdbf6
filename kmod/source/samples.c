// SPDX-License-Identifier: GPL-2.0
#include "../uapi/pathmm_trace.h"
#include "samples.h"

void pmm_samples_reserve(struct pmm_samples *samples, u32 count)
{
	samples->sink->reserve(samples->sink, count);
	pmm_pages_reserve(&samples->pages, count);
}

void pmm_samples_remove(struct pmm_samples *samples, u32 id, int how)
{
	struct pmm_page *page = pmm_page(&samples->pages, id);

	samples->sink->remove(samples->sink, id, how);
	pmm_pages_unlist(&samples->pages, id);
	if (pmm_page_is_file(page))
		pmm_files_put_page(&samples->files, page->key);
	if (!page->users)
		pmm_pages_release(&samples->pages, id);
}

void pmm_samples_put(struct pmm_samples *samples, u32 id)
{
	struct pmm_page *page = pmm_page(&samples->pages, id);

	if (--page->users)
		return;
	if (!(page->flags & PMM_PAGE_LIVE))
		pmm_pages_release(&samples->pages, id);
	/* A file's page outlives its mappings; an anonymous one does not. */
	else if (!pmm_page_is_file(page) || !pmm_mark_seen(page->mark))
		pmm_samples_remove(samples, id, PATHMM_TRACE_FREE);
}

bool pmm_samples_is_foreign(const struct pmm_samples *samples,
			    struct folio *folio)
{
	struct mem_cgroup *memcg;
	bool ours;

	rcu_read_lock();
	memcg = folio_memcg(folio);
	ours = memcg &&
	       cgroup_is_descendant(memcg->css.cgroup, samples->cgroup);
	rcu_read_unlock();
	return !ours;
}

struct pmm_loan pmm_loan_of(const struct pmm_samples *samples,
			    struct address_space *mapping, bool writable)
{
	/* What others have written since the attach, such as a log, is new. */
	bool old = writable ||
		   pmm_changed_at(mapping->host) <= samples->attached_at;

	return (struct pmm_loan){
		.pages = pmm_clamp(READ_ONCE(mapping->nrpages), 1, BIT(30) - 1),
		.borrowed = true,
		.old = old && samples->has_past,
	};
}

void pmm_samples_borrow(struct pmm_samples *samples, u32 id,
			struct pmm_loan loan)
{
	struct pmm_page *page = pmm_page(&samples->pages, id);
	bool shmem = page->mark.class == PMM_SHMEM_PAGE;
	/* A file that is smaller than a run stands for others that have no sample. */
	u32 pages = pmm_max(loan.pages, BIT(samples->shift));

	if (page->borrowed == loan.borrowed)
		return;
	page->borrowed = loan.borrowed;
	if (loan.pages &&
	    !pmm_files_borrow(&samples->files, page->key, pages, shmem))
		return;
	if (loan.old)
		samples->sink->hold(samples->sink, page->mark.class, pages);
}
