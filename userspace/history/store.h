/* SPDX-License-Identifier: GPL-2.0 */
/* Histories on disk, by name. Documentation/recommend.rst has the format. */
#ifndef PATHMM_HISTORY_STORE_H
#define PATHMM_HISTORY_STORE_H

#include "base/support.h"
#include "history.h"

#define HISTORY_DEFAULT_PATH "/var/lib/pathmm/history.db"

struct history_store;

/*
 * Creates the file, and its directory, if need be. Whenever the file proves
 * damaged, now or later, it is renamed, the services that are whole are carried
 * into a new one, and @tell is given a line for the log. NULL on failure.
 */
struct history_store *history_store_open(const char *path,
					 void (*tell)(const char *text),
					 struct problem *problem);

/* Changes nothing, whatever it finds. If there is no file, errno is ENOENT. */
struct history_store *history_store_open_readonly(const char *path,
						  struct problem *problem);
void history_store_close(struct history_store *store);

/*
 * Joins @fresh to what is stored under @name, all or nothing, and clears it.
 * After a failure, as on a full disk, @fresh is as it was: try again later.
 */
bool history_store_append(struct history_store *store, const char *name,
			  struct history *fresh, struct problem *problem);

/* Replaces @history. An unknown name has an empty one. */
bool history_store_load(struct history_store *store, const char *name,
			struct history *history, struct problem *problem);

/* Calls @visit with each service, in the order of their names. */
bool history_store_each(struct history_store *store,
			void (*visit)(const char *name,
				      const struct history *history,
				      void *context),
			void *context, struct problem *problem);

/* Forgets services that have been gone for too long, or are too many. */
bool history_store_prune(struct history_store *store, uint64_t now_ns,
			 struct problem *problem);

#endif
