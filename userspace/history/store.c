// SPDX-License-Identifier: GPL-2.0
/* The store's file: opening it, and what is done and said when that fails. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "database.h"
#include "store.h"

/**
 * struct history_store - an open store
 * @path: of its file; it begins so that SQLite cannot take it for a URI
 * @tell: NULL for a reader
 * @db: NULL while no new file could be made in place of a damaged one
 */
struct history_store {
	char *path;
	void (*tell)(const char *text);
	sqlite3 *db;
};

static bool is_damage(int code)
{
	return code == SQLITE_CORRUPT || code == SQLITE_NOTADB;
}

static bool succeeded(const struct history_store *store, int code,
		      struct problem *problem)
{
	const char *path = store->path;

	if (code == SQLITE_OK)
		return true;
	if (code == DATABASE_NEWER)
		return problem_set(
			problem,
			"%s was written by a newer pathmm and is left as it is; upgrade, or move it away",
			path);
	if (code == DATABASE_FOREIGN)
		return problem_set(
			problem,
			"%s is another program's database and is left as it is; name another file",
			path);
	if (is_damage(code))
		return problem_set(
			problem,
			"%s is damaged, or is no history; restart pathmmd, which sets it aside and keeps what is whole",
			path);
	return problem_set(
		problem, "%s: %s; %s", path, sqlite3_errstr(code),
		code == SQLITE_BUSY ?
			"another program is holding it" :
			"check its disk for space and errors, and its directory's permissions");
}

static void disconnect(struct history_store *store)
{
	sqlite3_close(store->db);
	store->db = NULL;
}

/* Curves are for root in debugfs, and SQLite would let everyone read them. */
static void create_file(const char *path)
{
	char *copy = must_strdup(path);

	mkdir(dirname(copy), 0755);
	free(copy);
	/* Not open(): closing a descriptor would drop this process's locks. */
	mknod(path, S_IFREG | 0640, 0);
}

static int connect_store(struct history_store *store)
{
	int code;

	if (store->db)
		return SQLITE_OK;
	if (store->tell)
		create_file(store->path);
	code = database_open(store->path, store->tell, &store->db);
	if (code)
		disconnect(store);
	return code;
}

/* Returns the new name, or NULL. Nothing that was set aside before is replaced. */
static char *rename_damaged(const char *path)
{
	static const char *const endings[] = { "-wal", "-shm", "" };
	char *aside = NULL;

	for (int number = 1; !aside || !access(aside, F_OK); number++) {
		free(aside);
		aside = must_format("%s.damaged-%d", path, number);
	}
	for (size_t i = 0; aside && i < ARRAY_SIZE(endings); i++) {
		char *from = must_format("%s%s", path, endings[i]);
		char *to = must_format("%s%s", aside, endings[i]);

		if (rename(from, to) && errno != ENOENT) {
			free(aside);
			aside = NULL;
		}
		free(from);
		free(to);
	}
	return aside;
}

/* A part of a service's history might lack its peak, so it is all or nothing. */
static size_t salvage(const char *from, sqlite3 *to)
{
	struct history history = {};
	char *name = NULL;
	size_t saved = 0;
	sqlite3 *db;

	if (!database_open(from, false, &db))
		while (!database_next_name(db, &name) && name)
			saved += !database_load(db, name, &history) &&
				 history.count &&
				 !database_append(to, name, &history);
	free(name);
	history_clear(&history);
	sqlite3_close(db);
	return saved;
}

static int set_aside(struct history_store *store)
{
	char *aside, *text;
	int code;

	if (store->db)
		sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE,
				  1, NULL);
	disconnect(store);
	aside = rename_damaged(store->path);
	if (!aside)
		return SQLITE_PERM;
	code = connect_store(store);
	text = must_format(
		"%s was damaged and has been set aside as %s; services whose history was whole and is kept: %zu",
		store->path, aside, code ? 0 : salvage(aside, store->db));
	store->tell(text);
	free(text);
	free(aside);
	return code;
}

/* Whether *@code meant damage, and there is now a new file to try again with. */
static bool mended(struct history_store *store, int *code)
{
	if (!store->tell || !is_damage(*code))
		return false;
	*code = set_aside(store);
	return !*code;
}

static int visit_each(sqlite3 *db,
		      void (*visit)(const char *name,
				    const struct history *history,
				    void *context),
		      void *context)
{
	struct history history = {};
	char *name = NULL;
	int code = database_check(db);

	while (!code && !(code = database_next_name(db, &name)) && name) {
		code = database_load(db, name, &history);
		if (code)
			break;
		/* It may have been pruned meanwhile. */
		if (visit && history.count)
			visit(name, &history, context);
	}
	free(name);
	history_clear(&history);
	return code;
}

static struct history_store *new_store(const char *path,
				       void (*tell)(const char *text))
{
	struct history_store *store = must_alloc(1, sizeof(*store));

	store->path = must_format("%s%s", *path == '/' ? "" : "./", path);
	store->tell = tell;
	return store;
}

struct history_store *history_store_open(const char *path,
					 void (*tell)(const char *text),
					 struct problem *problem)
{
	struct history_store *store = new_store(path, tell);
	/* Reading it all finds the damage in services that have gone, too. */
	int code = connect_store(store) ?: visit_each(store->db, NULL, NULL);

	mended(store, &code);
	if (succeeded(store, code, problem))
		return store;
	history_store_close(store);
	return NULL;
}

struct history_store *history_store_open_readonly(const char *path,
						  struct problem *problem)
{
	struct history_store *store = new_store(path, NULL);
	int err = euidaccess(path, R_OK) ? errno : 0, code;
	struct stat status;

	if (err) {
		problem_set(problem, "cannot read %s: %s%s", path,
			    strerror(err),
			    err == EACCES ? "; run this as root" : "");
	} else if (stat(path, &status) || !S_ISREG(status.st_mode)) {
		problem_set(problem, "%s is not a file; the history is, as %s",
			    path, HISTORY_DEFAULT_PATH);
	} else {
		code = connect_store(store);
		if (code == SQLITE_EMPTY) {
			problem_set(problem, "%s is empty", path);
			err = ENOENT;
		} else if (succeeded(store, code, problem)) {
			return store;
		}
	}
	history_store_close(store);
	errno = err ?: EIO;
	return NULL;
}

void history_store_close(struct history_store *store)
{
	if (!store)
		return;
	disconnect(store);
	free(store->path);
	free(store);
}

bool history_store_append(struct history_store *store, const char *name,
			  struct history *fresh, struct problem *problem)
{
	int code;

	if (!fresh->count)
		return true;
	if (!*name)
		return problem_set(problem, "a service needs a name");
	code = connect_store(store) ?: database_append(store->db, name, fresh);
	if (mended(store, &code))
		code = database_append(store->db, name, fresh);
	if (!code)
		history_clear(fresh);
	return succeeded(store, code, problem);
}

bool history_store_load(struct history_store *store, const char *name,
			struct history *history, struct problem *problem)
{
	int code = connect_store(store) ?:
					  database_load(store->db, name, history);

	if (mended(store, &code))
		code = database_load(store->db, name, history);
	return succeeded(store, code, problem);
}

bool history_store_each(struct history_store *store,
			void (*visit)(const char *name,
				      const struct history *history,
				      void *context),
			void *context, struct problem *problem)
{
	int code = connect_store(store) ?:
					  visit_each(store->db, visit, context);

	return succeeded(store, code, problem);
}

bool history_store_prune(struct history_store *store, uint64_t now_ns,
			 struct problem *problem)
{
	int code = connect_store(store) ?: database_prune(store->db, now_ns);

	if (mended(store, &code))
		code = database_prune(store->db, now_ns);
	return succeeded(store, code, problem);
}
