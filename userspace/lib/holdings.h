/* SPDX-License-Identifier: GPL-2.0 */
/* For pathmmd, which reads memory.stat in any case. Not exported. */
#ifndef PATHMM_LIB_HOLDINGS_H
#define PATHMM_LIB_HOLDINGS_H

#include "pathmm.h"

/* All of pathmm_holdings_count() but @swap, from the text of memory.stat. */
void libpathmm_count_holdings(const struct pathmm_cgroup *cgroup,
			      const char *stat,
			      struct pathmm_holdings *holdings);

#endif
