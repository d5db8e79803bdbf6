/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_CLUSTER_COLLECT_H
#define PATHMM_CLUSTER_COLLECT_H

#include "fleet.h"
#include "prometheus.h"

/*
 * Fills an empty @fleet with the runs of the last @range_s seconds, and groups
 * it. @slowdown is one of report_slowdowns. The fleet is to be freed either way.
 */
bool fleet_collect(struct fleet *fleet, struct prometheus *server,
		   double slowdown, uint64_t range_s, struct problem *problem);

#endif
