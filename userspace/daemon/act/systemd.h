/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Told of one limit, systemd writes every controller of the unit again, over what
 * others have set. So limits go to the cgroup's files alone. Release 0.1.0 did
 * tell systemd, and this undoes what its journal lists.
 */
#ifndef PATHMM_DAEMON_SYSTEMD_H
#define PATHMM_DAEMON_SYSTEMD_H

#include "daemon/act/journal.h"

/* Blocks. Works even if the cgroup is gone, since the unit may start again. */
int systemd_undo(const struct pathmm_cgroup *cgroup, const struct undo *undo);

#endif
