/* SPDX-License-Identifier: GPL-2.0 */
/* What a slowdown is a share of. Not exported. */
#ifndef PATHMM_LIB_WORK_H
#define PATHMM_LIB_WORK_H

#include <math.h>

#include "pathmm.h"

/*
 * The CPU time in @curve that was not spent on paging, or else a cgroup that pages would be
 * allowed to page more. At worst, all of each miss's @miss_ns was the kernel's CPU time.
 */
static inline double libpathmm_work_ns(const struct pathmm_curve *curve,
				       double miss_ns)
{
	return fmax((double)curve->cpu_ns -
			    (double)curve->paged_touches * miss_ns,
		    fmin((double)curve->user_ns, (double)curve->cpu_ns));
}

#endif
