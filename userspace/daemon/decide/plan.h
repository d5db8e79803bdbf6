/* SPDX-License-Identifier: GPL-2.0 */
/* What the plans for the different goals share. */
#ifndef PATHMM_DAEMON_PLAN_H
#define PATHMM_DAEMON_PLAN_H

#include "daemon/decide/decide.h"
#include "daemon/tuning.h"

/* Smaller changes are noise. */
static inline uint64_t dead_band(uint64_t size)
{
	return max_u64(size / 40, MIB);
}

void set_limit(struct tenant *tenant, uint64_t limit, enum cause cause,
	       uint64_t bytes);

/* The least limit under which the tenant cannot hang. */
uint64_t floor_of(const struct tenant *tenant);

/* The lowest limit that takes nothing away. */
uint64_t holding_limit(const struct tenant *tenant);

struct alloc_claim claim_of(const struct tenant *tenant, uint64_t least);

/*
 * Reclaim needs time to tell hot pages from cold ones, and we need time to see
 * a mistake, so memory in use is taken in steps.
 */
uint64_t step_down(const struct tenant *tenant, uint64_t goal);

/* Returns true if the tenant's limit is not the allocator's to set. */
bool is_exempt(struct tenant *tenant);

void plan_rightsize(struct tenant *tenant);
void plan_budget(struct tenant *const *tenants, size_t count,
		 struct division *division);

#endif
