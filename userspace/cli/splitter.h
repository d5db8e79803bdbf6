/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A huge page has one accessed bit, so it counts whole, though a limit would have
 * the kernel split it. These split a cgroup's huge pages, so that each small page
 * is seen on its own. That costs the workload some TLB misses.
 */
#ifndef PATHMM_CLI_SPLITTER_H
#define PATHMM_CLI_SPLITTER_H

#include "pathmm.h"

/* Splits those that it has now. Says why, and returns false, if it cannot. */
bool splitter_split(const struct pathmm_cgroup *cgroup);

/* Leaves a process behind that splits new ones, until the cgroup is detached. */
bool splitter_keep(const struct pathmm_cgroup *cgroup);

#endif
