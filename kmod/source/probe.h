/* SPDX-License-Identifier: GPL-2.0 */
/* Works out which page a probe is looking at. */
#ifndef PATHMM_PROBE_H
#define PATHMM_PROBE_H

#include "pagetable.h"

/* One visit makes at most so many references. */
#define PMM_REFERENCES_PER_VISIT 2

/*
 * Looks at @address, in the walk's current VMA, and points @probe at the page
 * there, or voids it. Returns true if the page was touched.
 */
bool pmm_probe_visit(struct pmm_walk *walk, struct pmm_probe *probe,
		     unsigned long address, struct pmm_sighting *seen);

/* @probe lies in the huge page that a visit has just @seen touched. */
void pmm_probe_share(struct pmm_walk *walk, struct pmm_probe *probe,
		     unsigned long address, const struct pmm_sighting *seen);

/* Whether the page that was @seen at @address is in the sample. */
bool pmm_probe_is_sampled(const struct pmm_walk *walk, unsigned long address,
			  const struct pmm_sighting *seen);

void pmm_probe_void(struct pmm_samples *samples, struct pmm_probe *probe);

/* NULL if the probe is void, or its page has gone. */
static inline struct pmm_page *pmm_probe_page(const struct pmm_samples *samples,
					      const struct pmm_probe *probe)
{
	struct pmm_page *page;

	if (probe->page == PMM_NO_ID)
		return NULL;
	page = pmm_page(&samples->pages, probe->page);
	return page->flags & PMM_PAGE_LIVE ? page : NULL;
}

#endif
