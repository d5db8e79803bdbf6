/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps each tracker's address spaces in step with its cgroup's processes. */
#ifndef PATHMM_CENSUS_H
#define PATHMM_CENSUS_H

#include "tracker.h"

/* Both under pmm_lock. The census returns false if it should be repeated. */
bool pmm_census_take(void);
void pmm_census_remove(struct pmm_space *space);

#endif
