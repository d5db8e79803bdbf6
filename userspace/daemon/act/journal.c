// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files.h"
#include "base/numbers.h"
#include "daemon/act/journal.h"
#include "daemon/log.h"

#define JOURNAL "journal"
#define DRAFT "journal.new"
#define HEADER "pathmmd-journal 1"

static const char *const knob_keys[NR_KNOBS] = { "high", "low" };
static const char *const drop_in_keys[NR_KNOBS] = { "high_drop_in",
						    "low_drop_in" };

bool journal_open(struct journal *journal, const char *dir)
{
	/* Unlike flock(), this names its holder, and children do not share it. */
	struct flock lock = { .l_type = F_WRLCK };
	int lock_fd = -1;

	*journal = (struct journal){ .dir = dir };
	first_line(proc_dir(), "sys/kernel/random/boot_id", journal->boot,
		   sizeof(journal->boot));
	if (mkdir(dir, 0755) && errno != EEXIST)
		journal->dir_fd = -1;
	else
		journal->dir_fd = open(dir, O_DIRECTORY | O_CLOEXEC);
	if (journal->dir_fd >= 0)
		lock_fd = openat(journal->dir_fd, "lock",
				 O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC,
				 0600);
	if (lock_fd < 0) {
		say(LOG_ERR,
		    "cannot use %s: %s; run as root, or choose another --state-dir",
		    dir, strerror(errno));
		return false;
	}
	if (!fcntl(lock_fd, F_SETLK, &lock))
		return true;
	fcntl(lock_fd, F_GETLK, &lock);
	say(LOG_ERR,
	    "another pathmmd (process %d) is running with %s; stop it first, or use --dry-run",
	    (int)lock.l_pid, dir);
	return false;
}

static FILE *open_file(const struct journal *journal, const char *name,
		       int flags, const char *mode)
{
	int fd = openat(journal->dir_fd, name, flags | O_NOFOLLOW | O_CLOEXEC,
			0600);
	FILE *file = fd >= 0 ? fdopen(fd, mode) : NULL;

	if (fd >= 0 && !file)
		close(fd);
	return file;
}

static bool parse_field(char *field, uint64_t *id, struct undo *undo)
{
	const char *key = strsep(&field, "=");
	uint64_t value = UNLIMITED;

	if (!field)
		return false;
	if (strcmp(field, "max") != 0) {
		if (!isdigit((unsigned char)*field))
			return false;
		value = strtoull(field, &field, 10);
		if (*field)
			return false;
	}
	if (!strcmp(key, "id"))
		*id = value;
	if (!strcmp(key, "direct"))
		undo->via_systemd = !value;
	if (!strcmp(key, "attached"))
		undo->attached = value;
	for (int knob = 0; knob < NR_KNOBS; knob++) {
		if (!strcmp(key, drop_in_keys[knob]))
			undo->knobs[knob].drop_in = value;
		if (!strcmp(key, knob_keys[knob])) {
			undo->knobs[knob].saved = true;
			undo->knobs[knob].value = value;
		}
	}
	return true;
}

/* Returns the entry's path, or NULL. */
static const char *parse_entry(char *line, uint64_t *id, struct undo *undo)
{
	*id = 0;
	*undo = (struct undo){ .via_systemd = true };
	while (line && *line != '/')
		if (!parse_field(strsep(&line, " "), id, undo))
			return NULL;
	return *id ? line : NULL;
}

bool journal_read(struct journal *journal,
		  bool (*found)(void *context, uint64_t id, const char *path,
				const struct undo *undo),
		  void *context)
{
	FILE *file = open_file(journal, JOURNAL, O_RDONLY, "r");
	char line[2 * PATHMM_PATH_MAX];
	bool ok = true, this_boot = true;
	unsigned int number = 0;

	if (!file) {
		if (errno == ENOENT)
			return true;
		say(LOG_ERR, "cannot read %s/" JOURNAL ": %s", journal->dir,
		    strerror(errno));
		return false;
	}
	while (this_boot && fgets(line, sizeof(line), file)) {
		char *end = strchr(line, '\n');
		const char *path = NULL;
		struct undo undo;
		uint64_t id;

		if (end)
			*end = '\0';
		if (!number++ && !strcmp(line, HEADER))
			continue;
		if (number == 2 && !strncmp(line, "boot ", 5)) {
			this_boot = !strcmp(line + 5, journal->boot);
			continue;
		}
		if (number > 2 && end)
			path = parse_entry(line, &id, &undo);
		if (path) {
			ok &= found(context, id, path, &undo);
			continue;
		}
		say(LOG_ERR,
		    "%s/" JOURNAL
		    ":%u: damaged, or from a later pathmmd; restore with that one, or reset the limits that it lists and remove it",
		    journal->dir, number);
		ok = false;
		break;
	}
	fclose(file);
	return ok;
}

bool journal_begin(struct journal *journal)
{
	journal->draft =
		open_file(journal, DRAFT, O_WRONLY | O_CREAT | O_TRUNC, "w");
	return journal->draft;
}

void journal_add(struct journal *journal, const struct pathmm_cgroup *cgroup,
		 const struct undo *undo)
{
	FILE *file = journal->draft;

	if (!ftell(file))
		fprintf(file, HEADER "\nboot %s\n", journal->boot);
	fprintf(file, "id=%" PRIu64 " attached=%d direct=%d ", cgroup->id,
		undo->attached, !undo->via_systemd);
	for (int knob = 0; knob < NR_KNOBS; knob++) {
		if (!undo->knobs[knob].saved)
			continue;
		if (undo->knobs[knob].value == UNLIMITED)
			fprintf(file, "%s=max ", knob_keys[knob]);
		else
			fprintf(file, "%s=%" PRIu64 " ", knob_keys[knob],
				undo->knobs[knob].value);
		fprintf(file, "%s=%d ", drop_in_keys[knob],
			undo->knobs[knob].drop_in);
	}
	fprintf(file, "%s\n", cgroup->path);
}

/* No fsync: what outlives the machine has nothing to undo. */
bool journal_commit(struct journal *journal)
{
	bool empty = !ftell(journal->draft), failed = ferror(journal->draft);
	int fd = journal->dir_fd;

	if (fclose(journal->draft) || failed ||
	    renameat(fd, DRAFT, fd, JOURNAL))
		return false;
	return !empty || !unlinkat(fd, JOURNAL, 0);
}
