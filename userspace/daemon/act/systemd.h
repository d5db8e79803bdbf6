/* SPDX-License-Identifier: GPL-2.0 */
/*
 * systemd rewrites its units' limits on daemon-reload, so it is told of ours.
 * For a cgroup that is no unit's, these do nothing. Calls block.
 */
#ifndef PATHMM_DAEMON_SYSTEMD_H
#define PATHMM_DAEMON_SYSTEMD_H

#include "daemon/act/journal.h"

/* Whether a "systemctl set-property --runtime" is in force. Does not block. */
bool systemd_has_drop_in(const struct pathmm_cgroup *cgroup, enum knob knob);

int systemd_set(const struct pathmm_cgroup *cgroup, enum knob knob,
		uint64_t value);

/* Works even if the cgroup is gone, since the unit may start again. */
int systemd_restore(const struct pathmm_cgroup *cgroup, enum knob knob,
		    const struct undo *undo);

#endif
