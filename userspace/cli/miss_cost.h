/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_CLI_MISS_COST_H
#define PATHMM_CLI_MISS_COST_H

#include "view/sizing.h"

/*
 * Measures misses from swap, if @can_swap, and from a file in the first of
 * @scratch_dir, ".", and /var/tmp that is on a disk. One that cannot be measured
 * takes the other's cost. The work is done in transient cgroups in @parent.
 */
struct miss_cost miss_cost_measure(const struct pathmm_cgroup *parent,
				   bool can_swap, const char *scratch_dir);

struct miss_cost miss_cost_given(double miss_ns);

#endif
