// SPDX-License-Identifier: GPL-2.0
/* All pages but an active set, which CLOCK keeps, are protected and trap. */
#include "observer.h"

struct protect_observer {
	struct observer observer;
	struct cache *active;
};

static struct cache *active_set(struct observer *observer)
{
	return ((struct protect_observer *)observer)->active;
}

static void protect_use(struct observer *observer, u32 page, bool faulted)
{
	if (cache_reference(active_set(observer), page, 0) || faulted)
		return;
	observer->interrupts++;
	observer->report(observer->context, page);
}

static void protect_remove(struct observer *observer, u32 page)
{
	cache_drop(active_set(observer), page);
}

static void protect_destroy(struct observer *observer)
{
	cache_destroy(active_set(observer));
}

struct observer *protect_observer(struct spec *spec,
				  const struct page_table *table)
{
	struct protect_observer *self = must_alloc(1, sizeof(*self));
	u32 frames = spec_option(spec, "active", 2048, 1, MAX_PAGES);

	self->active = cache_create("clock", table,
				    observer_scaled(table, frames),
				    spec->problem);
	self->observer = (struct observer){ .use = protect_use,
					    .remove = protect_remove,
					    .destroy = protect_destroy };
	return &self->observer;
}
