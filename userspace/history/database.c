// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "database.h"
#include "record.h"

#define VERSION 1
/* "PMMH" */
#define APPLICATION_ID 1347243336
#define BUSY_MS 2000

/* A service that has not been read for so long has gone. */
#define GONE_NS HISTORY_HOUR_NS
/* Of all services that have gone, together. */
#define GONE_PERIODS 32768

#define QUOTED(number) #number
#define TEXT(number) QUOTED(number)

static const char schema[] =
	"BEGIN IMMEDIATE;"
	"CREATE TABLE IF NOT EXISTS service("
	"id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE,"
	" end_ns INTEGER NOT NULL, periods INTEGER NOT NULL);"
	"CREATE TABLE IF NOT EXISTS period("
	"service INTEGER NOT NULL REFERENCES service ON DELETE CASCADE,"
	" end_ns INTEGER NOT NULL, record BLOB NOT NULL,"
	" PRIMARY KEY (service, end_ns));"
	"PRAGMA application_id = " TEXT(
		APPLICATION_ID) ";"
				"PRAGMA user_version = " TEXT(VERSION) ";"
								       "COMMIT";

/* With a log, readers and the writer never wait for each other. */
static const char settings[] = "PRAGMA auto_vacuum = FULL;"
			       "PRAGMA journal_mode = WAL;"
			       "PRAGMA synchronous = NORMAL;"
			       "PRAGMA wal_autocheckpoint = 64;"
			       "PRAGMA journal_size_limit = 262144;"
			       "PRAGMA cache_size = -512;"
			       "PRAGMA foreign_keys = ON";

static int run(sqlite3 *db, const char *sql)
{
	return sqlite3_exec(db, sql, NULL, NULL, NULL);
}

/* Our statements are sound, so one that is refused lacks its table. */
static int prepare(sqlite3 *db, const char *sql, sqlite3_stmt **statement)
{
	int code = sqlite3_prepare_v2(db, sql, -1, statement, NULL);

	return code == SQLITE_ERROR ? SQLITE_CORRUPT : code;
}

/* Makes one step with the numbers bound from ?1 on, and gives up the rest. */
static int step_with(sqlite3_stmt *statement, const uint64_t *numbers,
		     int count)
{
	for (int i = 0; i < count; i++)
		sqlite3_bind_int64(statement, i + 1, (int64_t)numbers[i]);
	sqlite3_step(statement);
	return sqlite3_reset(statement);
}

static int check_format(sqlite3 *db, bool *empty)
{
	sqlite3_stmt *query;
	int code = prepare(
		db,
		"SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version",
		&query);
	int id = 0, version = 0, tables = 0;

	if (code)
		return code;
	if (sqlite3_step(query) == SQLITE_ROW) {
		id = sqlite3_column_int(query, 0);
		version = sqlite3_column_int(query, 1);
		tables = sqlite3_column_int(query, 2);
	}
	code = sqlite3_finalize(query);
	*empty = !id && !version && !tables;
	if (code || *empty)
		return code;
	if (id != APPLICATION_ID)
		return DATABASE_FOREIGN;
	if (version > VERSION)
		return DATABASE_NEWER;
	return version == VERSION ? SQLITE_OK : SQLITE_CORRUPT;
}

int database_open(const char *path, bool writing, sqlite3 **db)
{
	int code = sqlite3_open_v2(path, db,
				   writing ? SQLITE_OPEN_READWRITE :
					     SQLITE_OPEN_READONLY,
				   NULL);
	int keep_log = 1;
	bool empty;

	if (code)
		return code;
	sqlite3_busy_timeout(*db, BUSY_MS);
	/* Until it is known to be ours, even closing must not write. */
	sqlite3_db_config(*db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
	code = check_format(*db, &empty);
	if (code)
		return code;
	if (!writing)
		return empty ? SQLITE_EMPTY : SQLITE_OK;
	/* A reader that cannot write to the directory needs the log to exist. */
	sqlite3_file_control(*db, "main", SQLITE_FCNTL_PERSIST_WAL, &keep_log);
	sqlite3_db_config(*db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
	return run(*db, settings) ?: empty ? run(*db, schema) : SQLITE_OK;
}

int database_check(sqlite3 *db)
{
	sqlite3_stmt *query;
	int code = prepare(
		db, "SELECT integrity_check = 'ok' FROM pragma_integrity_check",
		&query);
	bool whole;

	if (code)
		return code;
	whole = sqlite3_step(query) == SQLITE_ROW &&
		sqlite3_column_int(query, 0);
	return sqlite3_finalize(query) ?: whole ? SQLITE_OK : SQLITE_CORRUPT;
}

/* The service's own row says what its periods must come to. */
static int read_periods(sqlite3_stmt *query, struct history *history)
{
	uint64_t end_ns = sqlite3_column_int64(query, 0);
	size_t count = sqlite3_column_int64(query, 1);
	int code;

	if (!count || count > HISTORY_MAX_PERIODS)
		return SQLITE_CORRUPT;
	history->periods = calloc(count, sizeof(*history->periods));
	if (!history->periods)
		return SQLITE_NOMEM;
	history->capacity = count;
	do {
		struct history_period *next = &history->periods[history->count];
		const uint8_t *bytes = sqlite3_column_blob(query, 2);

		if (history->count++ == count ||
		    !record_decode(bytes, sqlite3_column_bytes(query, 2),
				   next) ||
		    next->start_ns < history->read_ns)
			return SQLITE_CORRUPT;
		history->read_ns = next->end_ns;
	} while ((code = sqlite3_step(query)) == SQLITE_ROW);
	if (code != SQLITE_DONE)
		return code;
	return history->count == count && history->read_ns == end_ns ?
		       SQLITE_OK :
		       SQLITE_CORRUPT;
}

int database_load(sqlite3 *db, const char *name, struct history *history)
{
	struct history loaded = {};
	sqlite3_stmt *query;
	int code = prepare(
		db,
		"SELECT service.end_ns, periods, record FROM service LEFT JOIN period ON service = id WHERE name = ? ORDER BY period.end_ns",
		&query);

	if (code)
		return code;
	sqlite3_bind_text(query, 1, name, -1, SQLITE_STATIC);
	code = sqlite3_step(query);
	if (code == SQLITE_ROW)
		code = read_periods(query, &loaded);
	else if (code == SQLITE_DONE)
		code = SQLITE_OK;
	sqlite3_finalize(query);
	history_clear(code ? &loaded : history);
	if (!code)
		*history = loaded;
	return code;
}

static int save_service(sqlite3 *db, const char *name,
			const struct history *history, uint64_t *id)
{
	sqlite3_stmt *upsert;
	int code = prepare(
		db,
		"INSERT INTO service(name, end_ns, periods) VALUES (?1, ?2, ?3) ON CONFLICT (name) DO UPDATE SET end_ns = ?2, periods = ?3 RETURNING id",
		&upsert);

	if (code)
		return code;
	sqlite3_bind_text(upsert, 1, name, -1, SQLITE_STATIC);
	sqlite3_bind_int64(upsert, 2, (int64_t)history->read_ns);
	sqlite3_bind_int64(upsert, 3, (int64_t)history->count);
	if (sqlite3_step(upsert) == SQLITE_ROW)
		*id = sqlite3_column_int64(upsert, 0);
	return sqlite3_finalize(upsert);
}

/* Writes only the periods that differ from the @stored ones. */
static int save_periods(sqlite3 *db, uint64_t id, const struct history *stored,
			const struct history *history)
{
	sqlite3_stmt *drop = NULL, *put = NULL;
	uint8_t bytes[RECORD_MAX_BYTES];
	size_t old = 0;
	int code =
		prepare(db, "DELETE FROM period WHERE service = ? AND end_ns = ?", &drop) ?:
			prepare(db, "INSERT INTO period VALUES (?, ?, ?)",
				&put);

	for (size_t i = 0; !code && i < history->count; i++) {
		const struct history_period *period = &history->periods[i];
		uint64_t key[] = { id, period->end_ns };
		bool same = false;

		for (; !code && old < stored->count &&
		       stored->periods[old].end_ns <= period->end_ns;
		     old++) {
			const struct history_period *was =
				&stored->periods[old];
			uint64_t old_key[] = { id, was->end_ns };

			/* A period changes only by merging or giving way. */
			same = was->start_ns == period->start_ns &&
			       was->end_ns == period->end_ns &&
			       was->span_ns == period->span_ns;
			if (!same)
				code = step_with(drop, old_key, 2);
		}
		if (code || same)
			continue;
		sqlite3_bind_blob64(put, 3, bytes, record_encode(period, bytes),
				    SQLITE_STATIC);
		code = step_with(put, key, 2);
	}
	sqlite3_finalize(drop);
	sqlite3_finalize(put);
	return code == SQLITE_CONSTRAINT ? SQLITE_CORRUPT : code;
}

static int join_and_save(sqlite3 *db, const char *name,
			 const struct history *fresh)
{
	struct history stored = {}, joined = {};
	int code = database_load(db, name, &stored);
	uint64_t id = 0;

	if (!code &&
	    (history_join(&joined, &stored) || history_join(&joined, fresh)))
		code = SQLITE_NOMEM;
	if (!code)
		code = save_service(db, name, &joined, &id);
	if (!code)
		code = save_periods(db, id, &stored, &joined);
	history_clear(&stored);
	history_clear(&joined);
	return code;
}

int database_append(sqlite3 *db, const char *name, const struct history *fresh)
{
	int code = run(db, "BEGIN IMMEDIATE");

	if (!code)
		code = join_and_save(db, name, fresh) ?: run(db, "COMMIT");
	if (!sqlite3_get_autocommit(db))
		run(db, "ROLLBACK");
	return code;
}

int database_prune(sqlite3 *db, uint64_t now_ns)
{
	uint64_t bounds[] = { excess(now_ns, GONE_NS),
			      excess(now_ns, HISTORY_DAYS * HISTORY_DAY_NS),
			      GONE_PERIODS };
	sqlite3_stmt *delete;
	int code = prepare(
		db,
		"DELETE FROM service WHERE id IN (SELECT id FROM (SELECT id, end_ns, sum(periods) OVER (ORDER BY end_ns DESC, id) AS held FROM service WHERE end_ns < ?1) WHERE end_ns < ?2 OR held > ?3)",
		&delete);

	if (!code)
		code = step_with(delete, bounds, ARRAY_SIZE(bounds));
	sqlite3_finalize(delete);
	return code;
}

int database_next_name(sqlite3 *db, char **name)
{
	char *last = *name;
	sqlite3_stmt *query;
	int code =
		prepare(db,
			"SELECT name FROM service WHERE name > ? ORDER BY name",
			&query);

	*name = NULL;
	if (!code) {
		sqlite3_bind_text(query, 1, last ?: "", -1, SQLITE_STATIC);
		if (sqlite3_step(query) == SQLITE_ROW) {
			const char *next =
				(const char *)sqlite3_column_text(query, 0);

			/* A damaged index could lead in a circle. */
			if (!next || strcmp(next, last ?: "") <= 0)
				code = SQLITE_CORRUPT;
			else
				*name = strdup(next);
			if (!code && !*name)
				code = SQLITE_NOMEM;
		}
		code = sqlite3_finalize(query) ?: code;
	}
	free(last);
	return code;
}
