// SPDX-License-Identifier: GPL-2.0
/*
 * A policy for successive over-relaxation, after Krueger et al. The sweep has
 * just finished with the page two rows behind a fault, so of all pages that one
 * is needed last. Option "row" is the length of a row in pages.
 *
 *	cc -O2 -shared -fPIC -o sor_policy.so sor_policy.c
 */
#include <pathmm_policy.h>

static bool init(struct pathmm_cache *cache)
{
	*(int64_t *)cache->data = pathmm_option(cache, "row", 2, 1, 1 << 20);
	return true;
}

static uint32_t behind_the_sweep(struct pathmm_cache *cache)
{
	int64_t row = *(int64_t *)cache->data;
	uint32_t page = pathmm_neighbour(cache, cache->faulted, -2 * row - 1);

	/* Live, several victims are wanted at a time: go on backwards. */
	for (int i = 0; i < 64 && !pathmm_resident(cache, page); i++)
		page = pathmm_neighbour(cache, page, -1);
	/* In the first rows, the last sweep's end is next best. */
	return pathmm_resident(cache, page) ? page : cache->lru.newest;
}

PATHMM_PLUGIN(.name = "sor", .data_size = sizeof(int64_t), .init = init,
	      .choose_victim = behind_the_sweep);
