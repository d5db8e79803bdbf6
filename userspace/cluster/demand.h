/* SPDX-License-Identifier: GPL-2.0 */
/* What all the runs of a workload's container ask for together. It is pure. */
#ifndef PATHMM_CLUSTER_DEMAND_H
#define PATHMM_CLUSTER_DEMAND_H

#include "fleet.h"

/* Sizes are in bytes: 0 if there is none, and UNLIMITED if none is enough. */
struct demand {
	uint64_t soft, proven, hard;
	uint64_t watched_ns; /* in which at least one run was seen at work */
	size_t replicas; /* that are running and have a report */
	size_t unmeasured; /* that are running and have no sizes */
	bool killed; /* at a limit that no run has outgrown since */
	uint64_t used; /* by the greatest replica */
	const struct report *newest; /* whose settings are the present ones */
};

/* Kills before @since_s do not count. */
struct demand demand_of(const struct workload *workload, double since_s);

/* A report's value as a whole number, or @otherwise if it has none. */
uint64_t report_number(const struct report *report, enum report_value which,
		       uint64_t otherwise);

#endif
