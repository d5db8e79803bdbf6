/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel itself says about a cgroup and about the host. */
#ifndef PATHMM_DAEMON_SAMPLE_H
#define PATHMM_DAEMON_SAMPLE_H

#include "daemon/decide/observation.h"

int sample_cgroup(const struct pathmm_cgroup *cgroup, struct sample *sample);

/* The lowest limit from @dir, a cgroup's directory, up to the root. */
uint64_t sample_room(const char *dir);

#endif
