/* SPDX-License-Identifier: GPL-2.0 */
/* What one container has needed since it was adopted. No file or clock is read. */
#ifndef PATHMM_DAEMON_LIFE_H
#define PATHMM_DAEMON_LIFE_H

#include "cluster/exported.h"
#include "daemon/decide/decide.h"

/* Starts out zeroed, and ends with history_clear() of @history. */
struct life {
	struct history history; /* as one period */
	uint64_t day_ns; /* as last seen */
};

/* In bytes, or NAN if not known. A need that no size is known to meet is infinite. */
struct life_sizes {
	double need[NR_SLOWDOWNS], proven[NR_SLOWDOWNS];
	double hard, peak;
	uint64_t watched_ns;
};

void life_add(struct life *life, const struct tenant *tenant);

/* They assume no swap, since the next replica may land on a node without. */
struct life_sizes life_sizes(const struct life *life);

#endif
