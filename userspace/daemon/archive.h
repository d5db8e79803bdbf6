/* SPDX-License-Identifier: GPL-2.0 */
/* Carries what each member has needed to the history on disk, and back. */
#ifndef PATHMM_DAEMON_ARCHIVE_H
#define PATHMM_DAEMON_ARCHIVE_H

#include "daemon/decide/decide.h"

struct history_store;

struct archive {
	char path[PATHMM_PATH_MAX]; /* empty: off */
	bool read_only;
	struct history_store *store; /* NULL until it could be opened */
	bool failing;
	uint64_t next_prune_ns;
};

/* One member's place in it. */
struct folder {
	char name[PATHMM_PATH_MAX];
	bool named; /* for good */
	uint64_t first_ns, next_ns;
};

/* An empty @path closes it. */
void archive_use(struct archive *archive, const char *path, bool read_only);

/* Finds the name of the cgroup at @path, unless one is @configured. */
void folder_name(struct folder *folder, const char *path,
		 const char *configured);

/* Stores the tenant's fresh history. What cannot be stored stays with it. */
void archive_store(struct archive *archive, struct folder *folder,
		   struct tenant *tenant);

/* When that is due, does the same and renews the past in @seen. */
void archive_exchange(struct archive *archive, struct folder *folder,
		      struct tenant *tenant, struct observation *seen);

#endif
