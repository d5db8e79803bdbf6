/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A distribution in bounded memory: exact below 2048, and to a part in 1024
 * above. All zeroes is an empty one.
 */
#ifndef PATHMM_SIM_DISTRIBUTION_H
#define PATHMM_SIM_DISTRIBUTION_H

#include "base/support.h"

struct distribution {
	u64 count;
	double sum;
	/* private: */
	u64 *buckets;
	size_t capacity;
};

void distribution_add(struct distribution *distribution, u64 value);
void distribution_destroy(struct distribution *distribution);

/* The least value that @percent of all do not exceed; 0 if there are none. */
u64 distribution_percentile(const struct distribution *distribution,
			    u32 percent);

/* How many values are @value or less. */
u64 distribution_up_to(const struct distribution *distribution, u64 value);

#endif
