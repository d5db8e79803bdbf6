/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The store's tables. Each function returns one of SQLite's codes, and
 * SQLITE_CORRUPT for whatever damage it finds.
 */
#ifndef PATHMM_HISTORY_DATABASE_H
#define PATHMM_HISTORY_DATABASE_H

#include <sqlite3.h>

#include "history.h"

/* Codes of our own: the file is of a later version, or another program's. */
#define DATABASE_NEWER (-1)
#define DATABASE_FOREIGN (-2)

/* Close *@db also after a failure. */
int database_open(const char *path, bool writing, sqlite3 **db);

/* A damaged index would hide services without a word. */
int database_check(sqlite3 *db);

int database_load(sqlite3 *db, const char *name, struct history *history);
int database_append(sqlite3 *db, const char *name, const struct history *fresh);
int database_prune(sqlite3 *db, uint64_t now_ns);

/* Replaces *@name, which is NULL at first and after the last, with the next. */
int database_next_name(sqlite3 *db, char **name);

#endif
