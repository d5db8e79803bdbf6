/* SPDX-License-Identifier: GPL-2.0 */
/* Cgroups that last for one "pathmm run". Failures are reported on stderr. */
#ifndef PATHMM_CLI_TRANSIENT_H
#define PATHMM_CLI_TRANSIENT_H

#include "pathmm.h"

/*
 * Finds where they go: in @name if that is given; else, under systemd, in a
 * delegated scope into which this process moves; else in the root.
 */
bool transient_find_parent(const char *name, struct pathmm_cgroup *parent);

bool transient_create(const struct pathmm_cgroup *parent, const char *purpose,
		      struct pathmm_cgroup *cgroup);

/* Moves the calling process in. */
bool transient_enter(const struct pathmm_cgroup *cgroup);

/* Processes that are left live on, in the caller's own cgroup. */
void transient_remove(const struct pathmm_cgroup *cgroup);

#endif
