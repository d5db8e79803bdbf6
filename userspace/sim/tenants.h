/* SPDX-License-Identifier: GPL-2.0 */
/* Several traces, or the cgroups of recordings, as tenants of one memory. */
#ifndef PATHMM_SIM_SIM_TENANTS_H
#define PATHMM_SIM_SIM_TENANTS_H

#include "curves.h"
#include "pass.h"

#define MAX_TENANTS 64

struct tenant {
	char *name;
	struct replay *replay;
	/* Its LRU curve with a memory to itself, and its totals. */
	struct miss_curve alone;
	u64 references, footprint;
	/* Its misses in the shared memory, by that memory's size. */
	struct miss_curve shared;
	/* Its sampled references and frees. */
	u64 length;
};

struct tenants {
	struct tenant items[MAX_TENANTS];
	size_t count;
	u32 shift;
	u64 page_bytes;
};

/* Opens the traces at one rate, and fills in everything. */
bool tenants_measure(struct tenants *tenants, const struct sim_options *options,
		     struct problem *problem);
void tenants_destroy(struct tenants *tenants);

enum division {
	GLOBAL_LRU,
	EQUAL,
	GREEDY,
	PATHMMD,
	NR_DIVISIONS
};

/* Fills in each tenant's part of @budget. False if memory runs out. */
bool tenants_divide(const struct tenants *tenants, enum division division,
		    u64 budget, u64 *frames);

#endif
