// SPDX-License-Identifier: GPL-2.0
/* A fully associative TLB, whose misses go through PATH's hardware. */
#include "core/path.h"
#include "observer.h"

#define TLB_ENTRIES 64
#define MAX_WAYS 4096
#define MAX_ENTRIES (1 << 22)

struct path_observer {
	struct observer observer;
	struct pmm_buffer tlb;
	struct pmm_path path;
};

static void drain(struct observer *observer)
{
	struct pmm_pal *pal = &((struct path_observer *)observer)->path.pal;

	for (u32 i = 0; i < pal->count; i++)
		if (pal->entries[i] != PMM_NO_PAGE)
			observer->report(observer->context, pal->entries[i]);
	pal->count = 0;
}

static void path_use(struct observer *observer, u32 page, bool faulted)
{
	struct path_observer *self = (struct path_observer *)observer;
	u64 evicted;

	if (pmm_buffer_access(&self->tlb, page, &evicted))
		return;
	/* The policy has seen the fault: its log entry is no second use. */
	if (pmm_path_access(&self->path, page, faulted ? PMM_NO_PAGE : page) ==
	    PMM_PATH_PAL_FULL) {
		observer->interrupts++;
		drain(observer);
	}
}

static void path_remove(struct observer *observer, u32 page)
{
	struct path_observer *self = (struct path_observer *)observer;

	pmm_buffer_remove(&self->tlb, page);
	pmm_buffer_remove(&self->path.pab, page);
	pmm_buffer_remove(&self->path.filter, page);
}

static void path_destroy(struct observer *observer)
{
	struct path_observer *self = (struct path_observer *)observer;

	free(self->tlb.pages);
	free(self->path.pab.pages);
	free(self->path.filter.pages);
	free(self->path.pal.entries);
}

static void make_buffer(struct pmm_buffer *buffer, u32 entries, u32 ways)
{
	pmm_buffer_init(buffer, must_alloc(entries, sizeof(u64)), entries,
			pmm_min(ways, entries));
}

struct path_sizes {
	u32 tlb, pab, ways, filter, pal;
};

static struct observer *create(const struct page_table *table,
			       struct path_sizes sizes)
{
	struct path_observer *self = must_alloc(1, sizeof(*self));

	make_buffer(&self->tlb, observer_scaled(table, sizes.tlb), sizes.tlb);
	make_buffer(&self->path.pab, observer_scaled(table, sizes.pab),
		    sizes.ways);
	make_buffer(&self->path.filter, observer_scaled(table, sizes.filter),
		    sizes.filter);
	self->path.pal.capacity = observer_scaled(table, sizes.pal);
	self->path.pal.entries =
		must_alloc(self->path.pal.capacity, sizeof(u64));
	self->observer = (struct observer){ .use = path_use,
					    .fault = drain,
					    .remove = path_remove,
					    .destroy = path_destroy };
	return &self->observer;
}

struct observer *tlb_observer(struct spec *spec, const struct page_table *table)
{
	struct path_sizes sizes = { .pal = 1 };

	sizes.tlb = spec_option(spec, "entries", TLB_ENTRIES, 0, MAX_WAYS);
	return create(table, sizes);
}

struct observer *path_observer(struct spec *spec,
			       const struct page_table *table)
{
	struct path_sizes sizes;

	sizes.tlb = spec_option(spec, "tlb", TLB_ENTRIES, 0, MAX_WAYS);
	sizes.pab = spec_option(spec, "pab", PMM_PAB_ENTRIES, 0, MAX_ENTRIES);
	sizes.ways = spec_option(spec, "ways", PMM_PAB_WAYS, 1, MAX_WAYS);
	sizes.filter =
		spec_option(spec, "filter", PMM_FILTER_ENTRIES, 0, MAX_WAYS);
	sizes.pal = spec_option(spec, "pal", PMM_PAL_ENTRIES, 1, MAX_ENTRIES);
	return create(table, sizes);
}
