/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the kubelet's own files say of a cgroup. For each container that it
 * starts, with whatever runtime, it makes a link to the container's log. The
 * link's name and target are all that is read: they take less privilege than a
 * runtime's socket, or its state files, which hold the containers' secrets.
 */
#ifndef PATHMM_CLUSTER_KUBELET_H
#define PATHMM_CLUSTER_KUBELET_H

#include <dirent.h>
#include <stdbool.h>

#define KUBELET_LINKS "/var/log/containers"
/* No name in Kubernetes is longer than 253 bytes. */
#define KUBE_NAME_MAX 256

struct kube_container {
	char namespace[KUBE_NAME_MAX];
	char pod[KUBE_NAME_MAX];
	char pod_uid[KUBE_NAME_MAX];
	char name[KUBE_NAME_MAX];
};

/* One listing of the links, made when it is first needed. */
struct kubelet_links {
	const char *dir;
	struct dirent **entries;
	int count;
	bool listed;
	int err; /* errno, if they could not be listed */
};

enum kubelet_cgroup {
	KUBELET_OTHER, /* not one container's, or there are no links to tell */
	KUBELET_UNLINKED, /* a pause container, a monitor, or one just starting */
	KUBELET_CONTAINER,
};

/* Whether the limits of the cgroup at @path are the kubelet's to write. */
bool kubelet_owns(const char *path);

/* Fills in @container for a KUBELET_CONTAINER. */
enum kubelet_cgroup kubelet_identify(struct kubelet_links *links,
				     const char *path,
				     struct kube_container *container);
void kubelet_links_free(struct kubelet_links *links);

#endif
