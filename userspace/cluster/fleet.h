/* SPDX-License-Identifier: GPL-2.0 */
/* What a cluster's containers have reported, by workload. */
#ifndef PATHMM_CLUSTER_FLEET_H
#define PATHMM_CLUSTER_FLEET_H

#include "base/support.h"
#include "exported.h"

/* The last that is known of one run of a container. The texts are from outside. */
struct report {
	char *namespace, *pod, *container, *kind, *workload;
	char role[12], qos[12];
	bool templated, running;
	double values[REPORT_VALUES]; /* NAN where it has none */
};

/* One container of a workload, over all its replicas and their runs. */
struct workload {
	/* Its own runs, the running ones first, and then the latest. */
	struct report *reports;
	size_t count;
	/* Copies of the runs of an unknown owner that are named like its own. */
	struct report *strays;
	size_t nr_strays, capacity;
	size_t unreported; /* replicas that only other exporters know */
};

/* All zero is an empty one. */
struct fleet {
	struct report *reports;
	size_t count, capacity;
	struct workload *workloads;
	size_t nr_workloads;
	struct report **by_pod;
};

/* A report without names or values. It moves when the next is added. */
struct report *fleet_add(struct fleet *fleet);

/* After the last is added, makes the workloads. Those without names are dropped. */
void fleet_group(struct fleet *fleet);

/* The latest run of a pod's container, or NULL. These two need the workloads. */
struct report *fleet_find(const struct fleet *fleet,
			  const struct report *names);

/* Another exporter has seen that container run for the last five minutes. */
void fleet_witness(struct fleet *fleet, const struct report *names,
		   double now_s);

void fleet_free(struct fleet *fleet);

#endif
