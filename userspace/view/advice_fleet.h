/* SPDX-License-Identifier: GPL-2.0 */
/* Rows from a cluster's reports, and what kubectl takes of them. */
#ifndef PATHMM_VIEW_ADVICE_FLEET_H
#define PATHMM_VIEW_ADVICE_FLEET_H

#include "advice.h"
#include "cluster/fleet.h"

/*
 * Adds a row for each container of a workload that is wanted. The rows point into
 * @fleet. If it may be @partial, replicas without sizes do not withhold a row's.
 */
void advice_from_fleet(struct advice_table *table, const struct fleet *fleet,
		       bool partial);

/* Whether its request and its limit are one, and so must stay. */
bool report_is_level(const struct report *report);

/* A command for each workload, or for each running pod. Returns their number. */
size_t advice_print_kubectl(FILE *out, const struct advice_table *table,
			    bool resize);

/* The patch of the one workload that the rows belong to. */
bool advice_print_patch(FILE *out, const struct advice_table *table,
			struct problem *problem);

#endif
