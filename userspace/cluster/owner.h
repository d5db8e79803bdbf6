/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The workload that a container belongs to, by the API server. Only owner
 * references count: a pod's name or labels could be another workload's.
 */
#ifndef PATHMM_CLUSTER_OWNER_H
#define PATHMM_CLUSTER_OWNER_H

#include "http.h"
#include "kubelet.h"

/* A pod whose owner is not known is a workload of this kind. */
#define KIND_UNKNOWN "unknown"

struct kube_facts {
	char kind[KUBE_NAME_MAX]; /* with its group, unless that is apps or batch */
	char workload[KUBE_NAME_MAX];
	const char *role; /* container, init, sidecar or ephemeral */
	const char *qos; /* the pod's class */
	bool templated; /* its owner's template has it; an injected one has not */
	uint64_t request_bytes; /* 0: none */
	uint64_t killed_s; /* if its last run ended in an OOM kill, since 1970 */
};

enum owner_result {
	OWNER_FOUND,
	OWNER_NOT_FOUND,
	OWNER_NO_SERVER, /* so it is no use asking about others now */
};

/* Leaves @facts alone unless the owner is found. */
enum owner_result owner_find(struct http *http,
			     const struct kube_container *container,
			     struct kube_facts *facts, struct problem *problem);

/* Bytes from "128Mi", "1G" or "1e9", rounded up. 0 if it is no quantity. */
uint64_t kube_quantity(const char *text);

#endif
