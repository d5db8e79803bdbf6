/* SPDX-License-Identifier: GPL-2.0 */
/* The name of a service, which outlives its cgroup. */
#ifndef PATHMM_HISTORY_NAME_H
#define PATHMM_HISTORY_NAME_H

#include <stdbool.h>

#include "pathmm.h"

/*
 * Names the cgroup at @path, as in "/system.slice/db.service":
 *
 *   db.service                 a systemd unit
 *   docker/web, podman/web     a container
 *   user-1000/db.service       either of those, of one user
 *   /batch/jobs                anything else, by its path
 *
 * It reads only files, below @root, which is "" but in tests. It returns false
 * for a container whose runtime has not written its name down, as in its first
 * moments. @name then has its short id instead.
 */
bool history_name_of(const char *root, const char *path,
		     char name[PATHMM_PATH_MAX]);

/* What takes a limit for the service of some name. */
enum history_kind {
	HISTORY_OTHER,
	HISTORY_UNIT,
	HISTORY_USER_UNIT,
	HISTORY_CONTAINER,
};

/* *@own is the end of @name by which systemd or the runtime knows it. */
enum history_kind history_kind_of(const char *name, const char **own);

#endif
