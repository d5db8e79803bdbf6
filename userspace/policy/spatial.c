// SPDX-License-Identifier: GPL-2.0
/* Prefetches the pages that follow a fault in its address space or file. */
#include "prefetch.h"

#define MAX_WINDOW 65536

static size_t spatial_fault(struct prefetcher *prefetcher,
			    struct page_place page, struct page_place *wanted,
			    size_t room)
{
	size_t count = pmm_min(prefetcher->reach, room);

	for (size_t i = 0; i < count; i++) {
		page.index++;
		wanted[i] = page;
	}
	return count;
}

struct prefetcher *spatial_create(struct spec *spec)
{
	struct prefetcher *prefetcher = must_alloc(1, sizeof(*prefetcher));
	u32 window = spec_option(spec, "window", 64, 1, MAX_WINDOW);

	prefetcher->max_reach =
		spec_option(spec, "max", pmm_max(window, 256), 1, MAX_WINDOW);
	prefetcher->reach = pmm_min(window, prefetcher->max_reach);
	prefetcher->fault = spatial_fault;
	return prefetcher;
}
