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

bool pmm_samples_skip(const struct pmm_samples *samples, struct folio *folio)
{
	struct mem_cgroup *memcg;
	bool ours;

	if (samples->count_foreign)
		return false;
	rcu_read_lock();
	memcg = folio_memcg(folio);
	ours = memcg &&
	       cgroup_is_descendant(memcg->css.cgroup, samples->cgroup);
	rcu_read_unlock();
	return !ours;
}
