/* SPDX-License-Identifier: GPL-2.0 */
/* Not exported. */
#ifndef PATHMM_LIB_SWAP_H
#define PATHMM_LIB_SWAP_H

#include "pathmm.h"

/* Fills in the room in swap and the figures of zswap. @stat is the text of memory.stat. */
void libpathmm_count_swap(const struct pathmm_cgroup *cgroup, const char *stat,
			  struct pathmm_holdings *holdings);

#endif
