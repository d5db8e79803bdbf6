// SPDX-License-Identifier: GPL-2.0
#include "observer.h"

#include <strings.h>

static void exact_use(struct observer *observer, u32 page, bool faulted)
{
	if (!faulted)
		observer->report(observer->context, page);
}

static struct observer *blind_observer(struct spec *spec,
				       const struct page_table *table)
{
	return must_alloc(1, sizeof(struct observer));
}

static struct observer *exact_observer(struct spec *spec,
				       const struct page_table *table)
{
	struct observer *observer = blind_observer(spec, table);

	observer->use = exact_use;
	return observer;
}

const struct observer_kind observer_kinds[] = {
	{ "exact", "every reference", exact_observer },
	{ "tlb", "the misses of a TLB (entries=64)", tlb_observer },
	{ "path", "a TLB, then PATH (tlb=64 pab=2048 ways=8 filter=64 pal=128)",
	  path_observer },
	{ "protect", "traps on pages outside an active set (active=2048)",
	  protect_observer },
	{ "scan", "accessed bits, read every so many references (period=10000)",
	  scan_observer },
	{ "counter", "saturating counters, read at each fault (bits=1)",
	  counter_observer },
	{ "timestamp", "times of last use, read at each fault (bits=32 tick=1)",
	  timestamp_observer },
	{ "faults", "nothing but faults", blind_observer },
	{ 0 }
};

struct observer *observer_create(const char *kind,
				 const struct page_table *table,
				 struct problem *problem)
{
	const struct observer_kind *found = observer_kinds;
	struct observer *observer;
	struct spec spec;

	if (!spec_parse(&spec, kind, problem))
		return NULL;
	while (found->name && strcasecmp(found->name, spec.name) != 0)
		found++;
	if (!found->name) {
		problem_set(problem,
			    "there is no observer \"%s\"; --list shows them",
			    spec.name);
		return NULL;
	}
	observer = found->create(&spec, table);
	if (spec_finish(&spec))
		return observer;
	observer_destroy(observer);
	return NULL;
}

void observer_destroy(struct observer *observer)
{
	if (observer && observer->destroy)
		observer->destroy(observer);
	free(observer);
}
