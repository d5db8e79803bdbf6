/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the observation of one cgroup up to date. */
#ifndef PATHMM_DAEMON_WATCH_H
#define PATHMM_DAEMON_WATCH_H

#include "daemon/decide/observation.h"
#include "daemon/observe/swap.h"

struct watch {
	const struct pathmm_cgroup *cgroup;
	struct observation seen;
	unsigned int day_parts; /* the day's curve may age by one of these */
	unsigned int unread; /* epochs in a row without a sample */
	enum pathmm_swap swap; /* read along with the day's curve */
	uint64_t round_ns; /* of the module's round that follows the curve */
	uint64_t next_day_ns, next_visit_ns;
	struct pathmm_holdings visited; /* at the last visit to its processes */
};

/* Reads the counters. Returns false once the cgroup must be given up. */
bool watch_sample(struct watch *watch);

/* Reads the curves; @swap_share of its anonymous memory would fit in swap. */
int watch_curves(struct watch *watch, const struct swap *swap,
		 double swap_share);

void watch_free(struct watch *watch);

/* The BPF programs run in every fault on the host, so only when @wanted. */
void fault_time_enable(bool wanted);
void fault_time_sample(uint64_t id, struct sample *sample);
void fault_time_forget(uint64_t id);

#endif
