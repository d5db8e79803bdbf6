// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <error.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/pidfd.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "splitter.h"

#define HUGE_BYTES (2UL << 20)
#define BATCH 256
#define LOOK_NS 100e6

/* Advice on a part of a huge page splits it, and ages only that part. */
static int split_range(int pidfd, unsigned long start, unsigned long end)
{
	size_t page = (size_t)sysconf(_SC_PAGESIZE);
	struct iovec parts[BATCH];

	start = (start + HUGE_BYTES - 1) & ~(HUGE_BYTES - 1);
	while (start + HUGE_BYTES <= end) {
		size_t count = 0;

		for (; count < BATCH && start + HUGE_BYTES <= end;
		     start += HUGE_BYTES)
			parts[count++] = (struct iovec){ (void *)start, page };
		/* Any other error is of a mapping that is locked, or has gone. */
		if (syscall(SYS_process_madvise, pidfd, parts, count, MADV_COLD,
			    0) < 0 &&
		    (errno == EPERM || errno == EACCES || errno == ENOSYS))
			return -errno;
	}
	return 0;
}

static int split_process(pid_t pid)
{
	unsigned long start = 0, end = 0;
	int pidfd = pidfd_open(pid, 0), err = 0;
	char path[64], *line = NULL;
	FILE *maps = NULL;
	size_t size;

	snprintf(path, sizeof(path), "/proc/%d/smaps", pid);
	if (pidfd >= 0)
		maps = fopen(path, "re");
	while (maps && !err && getline(&line, &size, maps) > 0) {
		char *rest;
		unsigned long first = strtoul(line, &rest, 16);

		if (*rest == '-') {
			start = first;
			end = strtoul(rest + 1, NULL, 16);
		} else if (!strncmp(line, "AnonHugePages:", 14) &&
			   strtoul(line + 14, NULL, 10)) {
			err = split_range(pidfd, start, end);
		}
	}
	free(line);
	if (maps)
		fclose(maps);
	if (pidfd >= 0)
		close(pidfd);
	return err;
}

static int split_listed(const char *path)
{
	FILE *list = fopen(path, "re");
	char pid[32];
	int err = 0;

	while (list && !err && fgets(pid, sizeof(pid), list))
		err = split_process((pid_t)strtol(pid, NULL, 10));
	if (list)
		fclose(list);
	return err;
}

bool splitter_split(const struct pathmm_cgroup *cgroup)
{
	char *const roots[] = { (char *)cgroup->dir, NULL };
	FTS *tree =
		fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR | FTS_NOSTAT, NULL);
	int err = tree ? 0 : -ENOMEM;
	const FTSENT *entry;

	while (!err && (entry = fts_read(tree)))
		if (!strcmp(entry->fts_name, "cgroup.procs"))
			err = split_listed(entry->fts_path);
	if (tree)
		fts_close(tree);
	if (err)
		error(0, -err,
		      "cannot split the huge pages of %s, which takes root",
		      name_text(cgroup->path));
	return !err;
}

static uint64_t huge_bytes(const struct pathmm_cgroup *cgroup)
{
	char path[PATHMM_PATH_MAX + 16];
	struct pathmm_stat *stat;
	uint64_t bytes;

	snprintf(path, sizeof(path), "%s/memory.stat", cgroup->dir);
	if (pathmm_stat_load(path, &stat))
		return 0;
	bytes = pathmm_stat_u64(stat, "anon_thp");
	pathmm_stat_free(stat);
	return bytes;
}

static bool is_attached(const struct pathmm_cgroup *cgroup)
{
	char path[PATHMM_PATH_MAX + 32];

	/* Not by opening a file, which would hold the module in. */
	snprintf(path, sizeof(path), "%s/%llu", pathmm_debugfs_dir(),
		 (unsigned long long)cgroup->id);
	return !access(path, F_OK);
}

bool splitter_keep(const struct pathmm_cgroup *cgroup)
{
	/* Those that are shared or pinned stay huge, and are not tried again. */
	uint64_t left = 0;
	pid_t pid = fork();

	if (pid < 0)
		error(0, errno, "cannot keep huge pages split");
	if (pid)
		return pid > 0;
	if (daemon(false, false))
		_exit(EXIT_FAILURE);
	closefrom(STDERR_FILENO + 1);
	while (is_attached(cgroup)) {
		if (huge_bytes(cgroup) > left && !splitter_split(cgroup))
			_exit(EXIT_FAILURE);
		left = huge_bytes(cgroup);
		sleep_ns((uint64_t)LOOK_NS);
	}
	_exit(EXIT_SUCCESS);
}
