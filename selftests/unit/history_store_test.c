// SPDX-License-Identifier: GPL-2.0
/* The store on a real file, through kills, a full disk and damage. */
#include <errno.h>
#include <signal.h>
#include <sqlite3.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <zlib.h>

#include "../history/made_up.h"
#include "../history/scratch.h"
#include "core.h"
#include "history/store.h"

#define MINUTE HISTORY_MINUTE_NS
#define HOUR HISTORY_HOUR_NS
#define DAY HISTORY_DAY_NS
#define FILE_NAME "state/history.db"

static struct problem problem;
static char told[1024];

static void tell(const char *text)
{
	snprintf(told, sizeof(told), "%s", text);
}

static struct history_store *open_store(void)
{
	struct history_store *store;

	told[0] = '\0';
	store = history_store_open(FILE_NAME, tell, &problem);
	assert_non_null(store);
	return store;
}

static void append(struct history_store *store, const char *name,
		   uint64_t now_ns, uint64_t mib)
{
	struct history fresh = {};

	made_up_add(&fresh, now_ns, MINUTE,
		    &(struct made_up){ .hot_mib = mib, .span_ns = DAY });
	assert_true(history_store_append(store, name, &fresh, &problem));
	assert_int_equal(fresh.count, 0);
}

static struct pathmm_answer stored(struct history_store *store,
				   const char *name)
{
	struct history history = {};
	struct pathmm_answer answer;

	assert_true(history_store_load(store, name, &history, &problem));
	answer = made_up_size(&history, 0, 0.02);
	history_clear(&history);
	return answer;
}

static uint64_t stored_mib(struct history_store *store, const char *name)
{
	return stored(store, name).used_bytes / MIB;
}

static uint64_t size_of(const char *path)
{
	struct stat status;

	return stat(path, &status) ? 0 : status.st_size;
}

static uint32_t sum_of(const char *path)
{
	FILE *file = fopen(path, "re");
	uint8_t block[4096];
	uint32_t sum = 0;
	size_t size;

	assert_non_null(file);
	while ((size = fread(block, 1, sizeof(block), file)))
		sum = crc32_z(sum, block, size);
	fclose(file);
	return sum;
}

static void run_sql(const char *sql)
{
	sqlite3 *db;

	assert_int_equal(sqlite3_open(FILE_NAME, &db), SQLITE_OK);
	assert_int_equal(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
	sqlite3_close(db);
}

static void store_two(void)
{
	struct history_store *store = open_store();

	for (uint64_t i = 0; i < 4; i++) {
		append(store, "a", NEW_YEAR_NS + i * HOUR, 100 - i);
		append(store, "b'; --\n", NEW_YEAR_NS + i * HOUR, 200 - i);
	}
	history_store_close(store);
}

static void what_is_stored_equals_what_was_fed(void **state)
{
	struct history whole = {}, fresh = {}, loaded = {};
	struct history_store *store = open_store();
	uint64_t now_ns = NEW_YEAR_NS;

	for (uint64_t i = 0; i < 300; i++) {
		struct made_up service = { .hot_mib = 1 + pmm_mix(i) % 500,
					   .tail_mib = 300,
					   .tail_rate = 900,
					   .anon_mib = i,
					   .span_ns = (i % 40 + 1) * HOUR };

		now_ns += 17 * MINUTE;
		made_up_add(&whole, now_ns, MINUTE, &service);
		made_up_add(&fresh, now_ns, MINUTE, &service);
		if (i % 5 == 4)
			assert_true(history_store_append(store, "a", &fresh,
							 &problem));
	}
	history_store_close(store);
	store = history_store_open_readonly(FILE_NAME, &problem);
	assert_true(history_store_load(store, "a", &loaded, &problem));
	assert_int_equal(loaded.count, whole.count);
	for (size_t i = 0; i < whole.count; i++) {
		const struct history_period *a = &whole.periods[i],
					    *b = &loaded.periods[i];

		assert_memory_equal(a, b,
				    offsetof(struct history_period,
					     present.swap));
		assert_memory_equal(a->ladders, b->ladders, sizeof(a->ladders));
	}
	assert_true(history_store_load(store, "unknown", &loaded, &problem));
	assert_int_equal(loaded.count, 0);
	history_store_close(store);
	history_clear(&whole);
}

/* A service of 8 TiB with a step on every rung makes the longest records. */
static void a_full_history_takes_under_a_mib(void **state)
{
	struct history_store *store = open_store();
	struct history fresh = {};
	uint64_t bytes;

	for (uint64_t t = 0; t < 60 * DAY;
	     t += t < 59 * DAY ? HOUR : 5 * MINUTE) {
		struct history_period *last;

		made_up_add(&fresh, NEW_YEAR_NS + t, HOUR,
			    &(struct made_up){ .hot_mib = 1, .span_ns = DAY });
		last = &fresh.periods[fresh.count - 1];
		for (int i = 0; i < HISTORY_COLUMNS * HISTORY_RUNGS; i++)
			last->ladders[i / HISTORY_RUNGS]
				.units[i % HISTORY_RUNGS] =
				(HISTORY_RUNGS - i % HISTORY_RUNGS) *
				(1U << 24);
		if (fresh.count > 24)
			assert_true(history_store_append(store, "a", &fresh,
							 &problem));
	}
	assert_true(history_store_append(store, "a", &fresh, &problem));
	assert_in_range(stored(store, "a").span_ns, 35 * DAY, 36 * DAY);
	bytes = size_of(FILE_NAME);
	history_store_close(store);
	print_message("# %d bytes\n", (int)size_of(FILE_NAME));
	assert_in_range(max_u64(bytes, size_of(FILE_NAME)), 1, MIB - 1);
	assert_in_range(size_of(FILE_NAME "-wal"), 0, 512 * KIB);
}

static void services_that_have_gone_are_bounded(void **state)
{
	struct history_store *store = open_store();
	uint64_t now_ns = NEW_YEAR_NS + 36 * DAY;

	append(store, "long gone", NEW_YEAR_NS, 10);
	append(store, "older", now_ns - 34 * DAY, 20);
	append(store, "newer", now_ns - DAY, 30);
	append(store, "live", now_ns, 40);
	assert_true(history_store_prune(store, now_ns, &problem));
	assert_int_equal(stored(store, "long gone").span_ns, 0);
	assert_int_equal(stored_mib(store, "older"), 20);

	run_sql("WITH n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 32767) INSERT INTO service SELECT NULL, i, end_ns - i, 1 FROM n, service WHERE name = 'newer'");
	assert_true(history_store_prune(store, now_ns, &problem));
	assert_int_equal(stored(store, "older").span_ns, 0);
	assert_int_equal(stored_mib(store, "newer"), 30);
	assert_int_equal(stored_mib(store, "live"), 40);
	/* Its periods went with it, or a new service would inherit them. */
	run_sql("CREATE TABLE t(n CHECK (n = 2)); INSERT INTO t SELECT count(*) FROM period");
	history_store_close(store);
}

static void write_for_ever(int report, uint64_t from)
{
	struct history_store *store =
		history_store_open(FILE_NAME, tell, &problem);

	/* A test that fails does not get as far as killing it. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	for (uint64_t i = from + 1; store; i++) {
		struct history fresh = {};

		made_up_add(&fresh, NEW_YEAR_NS + i * 7 * MINUTE, MINUTE,
			    &(struct made_up){ .hot_mib = i, .span_ns = DAY });
		if (!history_store_append(store, "a", &fresh, &problem) ||
		    write(report, &i, sizeof(i)) < 0)
			break;
	}
	_exit(1);
}

/* The n'th append needs n MiB and watches a minute, so both count appends. */
static uint64_t count_appends(struct history_store *store)
{
	struct pathmm_answer answer = stored(store, "a");

	assert_int_equal(answer.used_bytes / MIB, answer.span_ns / MINUTE);
	return answer.used_bytes / MIB;
}

static void readers_and_kills_see_whole_appends(void **state)
{
	uint64_t count = 0, reported;

	for (int round = 0; round < 15; round++) {
		struct history_store *store;
		int ends[2], status;
		pid_t writer;

		assert_int_equal(pipe(ends), 0);
		writer = fork();
		if (!writer)
			write_for_ever(ends[1], count);
		close(ends[1]);
		assert_int_equal(read(ends[0], &reported, 8), 8);
		store = history_store_open_readonly(FILE_NAME, &problem);
		assert_non_null(store);
		for (int i = 0; i <= round; i++)
			assert_true(count_appends(store) >= reported);
		history_store_close(store);
		kill(writer, SIGKILL);
		waitpid(writer, &status, 0);
		assert_true(WIFSIGNALED(status));
		while (read(ends[0], &reported, 8) == 8)
			;
		close(ends[0]);

		store = history_store_open_readonly(FILE_NAME, &problem);
		count = count_appends(store);
		assert_in_range(count, reported, reported + 1);
		history_store_close(store);
	}
	history_store_close(open_store());
	assert_string_equal(told, "");
}

static int writes_left;

static ssize_t write_until_full(int fd, const void *bytes, size_t size,
				off_t at)
{
	if (writes_left-- > 0)
		return pwrite(fd, bytes, size, at);
	errno = ENOSPC;
	return -1;
}

/* With @writes negative, there is room again. */
static void fill_disk_after(int writes)
{
	sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
	sqlite3_syscall_ptr call =
		writes < 0 ? NULL : (sqlite3_syscall_ptr)write_until_full;

	writes_left = writes;
	vfs->xSetSystemCall(vfs, "pwrite", call);
	vfs->xSetSystemCall(vfs, "pwrite64", call);
}

static void a_disk_that_fills_at_any_write_loses_nothing(void **state)
{
	struct history fresh = {};
	int failures = 0;

	for (int writes = 0; writes < 48; writes++) {
		struct history_store *store;
		uint64_t i = writes + 1;

		made_up_add(&fresh, NEW_YEAR_NS + i * HOUR, MINUTE,
			    &(struct made_up){ .hot_mib = i, .span_ns = DAY });
		fill_disk_after(writes);
		store = history_store_open(FILE_NAME, tell, &problem);
		if (!store ||
		    !history_store_append(store, "a", &fresh, &problem)) {
			assert_non_null(strstr(problem.text, "for space"));
			failures += !!store;
		}
		if (writes % 2)
			history_store_close(store);
		fill_disk_after(-1);
		store = writes % 2 || !store ? open_store() : store;
		assert_true(history_store_append(store, "a", &fresh, &problem));
		assert_int_equal(count_appends(store), i);
		history_store_close(store);
	}
	assert_in_range(failures, 4, 47);
	assert_int_equal(size_of(FILE_NAME ".damaged-1"), 0);
}

static void overwrite(long at, const char *text)
{
	FILE *file = fopen(FILE_NAME, "r+e");

	assert_non_null(file);
	fseek(file, at, SEEK_SET);
	fputs(text, file);
	fclose(file);
}

static void a_damaged_file_is_set_aside_as_it_was(void **state)
{
	for (int i = 1; i <= 2; i++) {
		char *aside = must_format(FILE_NAME ".damaged-%d", i);
		struct history_store *store;
		uint32_t sum;

		store_two();
		if (i == 1)
			overwrite(0, "not a database");
		else
			assert_int_equal(truncate(FILE_NAME, 6000), 0);
		sum = sum_of(FILE_NAME);
		assert_null(history_store_open_readonly(FILE_NAME, &problem));
		assert_non_null(strstr(problem.text, "damaged"));
		store = open_store();
		assert_non_null(strstr(told, aside));
		assert_int_equal(sum_of(aside), sum);
		append(store, "c", NEW_YEAR_NS, 5);
		assert_int_equal(stored_mib(store, "c"), 5);
		history_store_close(store);
		free(aside);
	}
}

static void damage_costs_only_the_service_that_it_hit(void **state)
{
	static const char *const damage[] = {
		"UPDATE period SET record = substr(record, 1, 99) || x'01' || substr(record, 101) WHERE rowid = (SELECT min(rowid) FROM period WHERE service = 1)",
		"DELETE FROM period WHERE rowid = (SELECT min(rowid) FROM period WHERE service = 1)",
	};

	for (size_t i = 0; i < ARRAY_SIZE(damage); i++) {
		struct history_store *store;

		store_two();
		store = open_store();
		run_sql(damage[i]);
		append(store, "a", NEW_YEAR_NS + DAY, 7);
		assert_non_null(strstr(told, "is kept: 1"));
		assert_int_equal(stored(store, "a").span_ns, MINUTE);
		assert_int_equal(stored_mib(store, "b'; --\n"), 200);
		history_store_close(store);
		unlink(FILE_NAME);
	}
}

static void a_damaged_index_hides_no_service_silently(void **state)
{
	store_two();
	/* The fourth page is the index of names; this is its number of entries. */
	overwrite(3 * 4096 + 4, "\1");
	history_store_close(open_store());
	assert_non_null(strstr(told, "damaged"));
}

static void newer_and_foreign_files_are_left_alone(void **state)
{
	static const char *const changes[][2] = {
		{ "PRAGMA user_version = 2", "newer pathmm" },
		{ "PRAGMA application_id = 0", "another program" },
	};

	store_two();
	for (size_t i = 0; i < ARRAY_SIZE(changes); i++) {
		uint32_t sum;

		run_sql(changes[i][0]);
		sum = sum_of(FILE_NAME);
		assert_null(history_store_open(FILE_NAME, tell, &problem));
		assert_non_null(strstr(problem.text, changes[i][1]));
		assert_null(history_store_open_readonly(FILE_NAME, &problem));
		assert_non_null(strstr(problem.text, changes[i][1]));
		assert_int_equal(sum_of(FILE_NAME), sum);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRATCH_TEST(what_is_stored_equals_what_was_fed),
		SCRATCH_TEST(a_full_history_takes_under_a_mib),
		SCRATCH_TEST(services_that_have_gone_are_bounded),
		SCRATCH_TEST(readers_and_kills_see_whole_appends),
		SCRATCH_TEST(a_disk_that_fills_at_any_write_loses_nothing),
		SCRATCH_TEST(a_damaged_file_is_set_aside_as_it_was),
		SCRATCH_TEST(damage_costs_only_the_service_that_it_hit),
		SCRATCH_TEST(a_damaged_index_hides_no_service_silently),
		SCRATCH_TEST(newer_and_foreign_files_are_left_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
