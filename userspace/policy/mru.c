// SPDX-License-Identifier: GPL-2.0
#include "pathmm_policy.h"

static uint32_t mru_victim(struct pathmm_cache *cache)
{
	return cache->lru.newest;
}

PATHMM_POLICY(mru, .name = "mru", .summary = "most recently used",
	      .choose_victim = mru_victim);
