// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/support.h"
#include "kubelet.h"

#define HEX "0123456789abcdef"
#define ID_DIGITS 64
/* The kubelet cuts a link's name at 255 bytes, and the id comes last. */
#define LEAST_ID_DIGITS 12

/* "kubepods" or "kubepods.slice", which --cgroup-root may give a prefix. */
bool kubelet_owns(const char *path)
{
	for (const char *at = path; (at = strstr(at, "kubepods")); at++)
		if (at > path && strchr("/-", at[-1]) &&
		    strchr("/-.", at[strlen("kubepods")]))
			return true;
	return false;
}

/* ID, crio-ID, cri-containerd-ID.scope, or SLICE:cri-containerd:ID. */
static const char *id_in(const char *name)
{
	for (const char *at = name; *at; at += strspn(at, HEX) ?: 1)
		if (strspn(at, HEX) == ID_DIGITS &&
		    (!at[ID_DIGITS] || !strcmp(at + ID_DIGITS, ".scope")))
			return at;
	return NULL;
}

/* POD_NAMESPACE_CONTAINER-ID.log */
static bool is_link_of(const char *name, const char *id)
{
	const char *dash = strrchr(name, '-');
	size_t digits = dash ? strspn(dash + 1, HEX) : 0;

	return digits >= LEAST_ID_DIGITS && !strncmp(dash + 1, id, digits) &&
	       !strcmp(dash + 1 + digits, ".log");
}

/* .../NAMESPACE_POD_UID/CONTAINER/RESTARTS.log */
static bool read_link(const char *dir, const char *name,
		      struct kube_container *container)
{
	char *path = must_format("%s/%s", dir, name), target[PATH_MAX];
	ssize_t length = readlink(path, target, sizeof(target) - 1);
	int slashes = 0;

	free(path);
	if (length <= 0)
		return false;
	target[length] = '\0';
	while (length && slashes < 3)
		slashes += target[--length] == '/';
	return sscanf(target + length, "/%255[^_/]_%255[^_/]_%255[^/]/%255[^/]",
		      container->namespace, container->pod, container->pod_uid,
		      container->name) == 4;
}

enum kubelet_cgroup kubelet_identify(struct kubelet_links *links,
				     const char *path,
				     struct kube_container *container)
{
	const char *name = strrchr(path, '/');
	const char *id = name && kubelet_owns(path) ? id_in(name) : NULL;

	if (!id)
		return KUBELET_OTHER;
	/* CRI-O's monitor has the id of the container that it watches. */
	if (strstr(name, "conmon-"))
		return KUBELET_UNLINKED;
	if (!links->listed) {
		links->count = scandir(links->dir, &links->entries, NULL, NULL);
		links->err = links->count < 0 ? errno : 0;
		links->listed = true;
	}
	for (int i = 0; i < links->count; i++)
		if (is_link_of(links->entries[i]->d_name, id) &&
		    read_link(links->dir, links->entries[i]->d_name, container))
			return KUBELET_CONTAINER;
	return links->err ? KUBELET_OTHER : KUBELET_UNLINKED;
}

void kubelet_links_free(struct kubelet_links *links)
{
	for (int i = 0; i < links->count; i++)
		free(links->entries[i]);
	free(links->entries);
}
