/* SPDX-License-Identifier: GPL-2.0 */
/* Asks the API server about containers on a thread, so that no epoch waits. */
#ifndef PATHMM_DAEMON_OWNERS_H
#define PATHMM_DAEMON_OWNERS_H

#include <pthread.h>
#include <stdatomic.h>

#include "cluster/owner.h"
#include "daemon/config/config.h"

struct owner_query {
	uint64_t id; /* the caller's */
	struct kube_container container;
	bool found;
	struct kube_facts facts;
	struct problem problem; /* if not */
};

/* No lock: while it is @busy, all but @cancelled belongs to the thread. */
struct owners {
	struct owner_query *queries;
	size_t count, capacity;
	char *url, *account;
	pthread_t thread;
	bool busy;
	atomic_bool cancelled;
};

/* These two need it to be idle. */
void owners_add(struct owners *owners, uint64_t id,
		const struct kube_container *container);
void owners_ask(struct owners *owners, const struct config *config);

/* If so, the caller takes the answers, and sets their @count to 0. */
bool owners_are_idle(struct owners *owners);
void owners_free(struct owners *owners);

#endif
