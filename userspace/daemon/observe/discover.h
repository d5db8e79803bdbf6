/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_DAEMON_DISCOVER_H
#define PATHMM_DAEMON_DISCOVER_H

#include <dirent.h>

#include "daemon/config/config.h"

struct match {
	char *path; /* below the root */
	const struct rule *rule; /* the last that matches */
};

struct matches {
	struct match *list;
	size_t count, capacity;
};

/* Whether an entry of a cgroup's directory is a cgroup below it. */
int is_child(const struct dirent *entry);

/* Whether @path is @ancestor or lies below it. */
bool is_within(const char *path, const char *ancestor);

/*
 * The cgroups to manage: those with a memory controller that a rule matches,
 * less any inside another. After a failure @found is incomplete.
 */
int discover(const struct config *config, struct matches *found);
void matches_free(struct matches *matches);

#endif
