/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps one "pathmm pager" running for a cgroup. Never waits for it. */
#ifndef PATHMM_DAEMON_PAGER_H
#define PATHMM_DAEMON_PAGER_H

#include <sys/types.h>

#include "daemon/config/config.h"
#include "pathmm.h"

struct pager {
	pid_t pid; /* 0: none runs */
	char policy[CONFIG_WORD_MAX], prefetch[CONFIG_WORD_MAX];
	uint64_t started_ns, next_start_ns;
	uint64_t kill_ns; /* set once it has been asked to stop */
	unsigned int failures; /* in a row */
	uint64_t restarts;
};

/* Moves one step towards what @section asks for; NULL asks for no pager. */
void pager_supervise(struct pager *pager, const struct pathmm_cgroup *cgroup,
		     const struct section *section, uint64_t interval_ns);

#endif
