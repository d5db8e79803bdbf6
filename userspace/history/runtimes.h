/* SPDX-License-Identifier: GPL-2.0 */
/* What container runtimes have written down about their containers. */
#ifndef PATHMM_HISTORY_RUNTIMES_H
#define PATHMM_HISTORY_RUNTIMES_H

/*
 * The name of the container @id, for the caller to free, or NULL. Files are read
 * below @root. @uid is that of the user whose runtime it is, or 0.
 */
char *docker_name(const char *root, unsigned int uid, const char *id);
char *podman_name(const char *root, unsigned int uid, const char *id);

#endif
