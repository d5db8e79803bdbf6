/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_SIM_KENDALL_H
#define PATHMM_SIM_KENDALL_H

#include "base/support.h"

struct rank_pair {
	u64 x;
	u64 y;
};

/* Kendall's tau-b; NaN if either side is all ties. Reorders @pairs. */
double kendall_tau(struct rank_pair *pairs, size_t count);

#endif
