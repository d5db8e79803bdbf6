// SPDX-License-Identifier: GPL-2.0
#include "prefetch.h"

#include <strings.h>

#define OUTCOMES_PER_REVIEW 64

struct prefetcher *prefetcher_create(const char *kind, struct problem *problem)
{
	struct prefetcher *prefetcher;
	struct spec spec;

	if (!spec_parse(&spec, kind, problem))
		return NULL;
	if (!strcasecmp(spec.name, "spatial")) {
		prefetcher = spatial_create(&spec);
	} else if (!strcasecmp(spec.name, "proximity")) {
		prefetcher = proximity_create(&spec);
	} else {
		problem_set(
			problem,
			"there is no prefetcher \"%s\"; choose spatial or proximity",
			spec.name);
		return NULL;
	}
	if (spec_finish(&spec))
		return prefetcher;
	prefetcher_destroy(prefetcher);
	return NULL;
}

void prefetcher_destroy(struct prefetcher *prefetcher)
{
	if (prefetcher && prefetcher->destroy)
		prefetcher->destroy(prefetcher);
	free(prefetcher);
}

void prefetcher_outcome(struct prefetcher *prefetcher, bool useful)
{
	prefetcher->useful += useful;
	prefetcher->wasted += !useful;
	if (prefetcher->useful + prefetcher->wasted < OUTCOMES_PER_REVIEW)
		return;
	if (prefetcher->wasted > prefetcher->useful)
		prefetcher->reach = pmm_max(prefetcher->reach / 2, 1);
	else if (prefetcher->wasted <= OUTCOMES_PER_REVIEW / 8)
		prefetcher->reach = pmm_min(2ULL * prefetcher->reach,
					    prefetcher->max_reach);
	prefetcher->useful = 0;
	prefetcher->wasted = 0;
}
