/* SPDX-License-Identifier: GPL-2.0 */
/* The kubelet's containers. Each outlives its cgroup until it has been scraped. */
#ifndef PATHMM_DAEMON_PODS_H
#define PATHMM_DAEMON_PODS_H

#include "daemon/life.h"
#include "daemon/observe/owners.h"

/* One run of one container of a pod. */
struct run {
	struct run *next;
	uint64_t id; /* random, so that no other node has it */
	struct kube_container container;
	struct kube_facts facts;
	bool known; /* @facts are the API server's */
	bool settled; /* that has been asked once, so it has names to export */
	uint64_t ask_ns, ask_wait_ns;
	uint64_t ended_ns; /* 0 while it runs */

	struct life life;
	uint64_t read_ns; /* since 1970 */
	uint64_t used_bytes, pinned_bytes, limit_bytes;
	uint64_t kills, pod_kills;
	uint64_t killed_s, killed_bytes; /* the last kill's date and limit */
};

struct pods {
	struct run *runs; /* the latest first */
	struct owners owners;
};

struct run *pods_add(struct pods *pods, const struct kube_container *container,
		     const struct pathmm_cgroup *cgroup);

/* Once in an epoch: learns owners, and forgets the runs that ended long ago. */
void pods_tend(struct pods *pods, const struct config *config);
void pods_free(struct pods *pods);

/* After each epoch's decision. */
void run_observe(struct run *run, const struct pathmm_cgroup *cgroup,
		 const struct tenant *tenant);
void run_end(struct run *run, const struct pathmm_cgroup *cgroup);

/* Its workload's name in the history, for the caller to free. */
char *run_history_name(const struct run *run);

#endif
