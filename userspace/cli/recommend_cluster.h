/* SPDX-License-Identifier: GPL-2.0 */
/* The part of "pathmm recommend" that asks a Prometheus. */
#ifndef PATHMM_CLI_RECOMMEND_CLUSTER_H
#define PATHMM_CLI_RECOMMEND_CLUSTER_H

#include <argp.h>

#include "cluster/prometheus.h"
#include "view/advice_fleet.h"

struct cluster {
	struct prometheus server; /* without a URL if none is to be asked */
	const char *token_file;
	struct fleet fleet; /* to be freed after the table */
};

/* An argp child whose input is a struct cluster. */
extern const struct argp cluster_argp;

/* Sets @table's slowdown to the one that its rows are for. */
bool advice_from_cluster(struct advice_table *table, struct cluster *cluster,
			 struct problem *problem);

#endif
