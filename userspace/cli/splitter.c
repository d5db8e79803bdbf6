// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <error.h>
#include <fcntl.h>
#include <fts.h>
#include <linux/kernel-page-flags.h>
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
#define PAGEMAP_PRESENT (UINT64_C(1) << 63)
#define PAGEMAP_FRAME ((UINT64_C(1) << 55) - 1)

/* Descriptors of a process. Without the last two, no huge page is aged. */
struct target {
	int pidfd;
	int pagemap;
	int page_flags;
};

static uint64_t word_of(int file, uint64_t index)
{
	uint64_t word;

	return pread(file, &word, sizeof(word),
		     (off_t)(index * sizeof(word))) == sizeof(word) ?
		       word :
		       0;
}

/* Were it of smaller folios, one would begin in the middle. */
static bool is_one_page(const struct target *target, unsigned long address,
			size_t page)
{
	uint64_t entry = word_of(target->pagemap, address / page);
	uint64_t frame = entry & PAGEMAP_FRAME, frames = HUGE_BYTES / page;

	return entry & PAGEMAP_PRESENT && frame && !(frame % frames) &&
	       word_of(target->page_flags, frame + frames / 2) &
		       1 << KPF_COMPOUND_TAIL;
}

/*
 * Advice on a part of a huge page splits it, and every part inherits its accessed
 * bit. Advice on the whole, just before, clears that bit.
 */
static int split_range(const struct target *target, unsigned long start,
		       unsigned long end)
{
	size_t page = (size_t)sysconf(_SC_PAGESIZE);
	struct iovec parts[BATCH];

	start = (start + HUGE_BYTES - 1) & ~(HUGE_BYTES - 1);
	while (start + HUGE_BYTES <= end) {
		size_t count = 0;

		for (; count + 2 <= BATCH && start + HUGE_BYTES <= end;
		     start += HUGE_BYTES) {
			if (target->pagemap >= 0) {
				if (!is_one_page(target, start, page))
					continue;
				parts[count++] = (struct iovec){ (void *)start,
								 HUGE_BYTES };
			}
			parts[count++] = (struct iovec){ (void *)start, page };
		}
		/* Any other error is of a mapping that is locked, or has gone. */
		if (syscall(SYS_process_madvise, target->pidfd, parts, count,
			    MADV_COLD, 0) < 0 &&
		    (errno == EPERM || errno == EACCES || errno == ENOSYS))
			return -errno;
	}
	return 0;
}

static int split_process(pid_t pid, int page_flags)
{
	struct target target = { pidfd_open(pid, 0), -1, page_flags };
	unsigned long start = 0, end = 0;
	char path[64], *line = NULL;
	FILE *maps = NULL;
	size_t size;
	int err = 0;

	snprintf(path, sizeof(path), "/proc/%d/pagemap", pid);
	if (page_flags >= 0)
		target.pagemap = open(path, O_RDONLY | O_CLOEXEC);
	snprintf(path, sizeof(path), "/proc/%d/smaps", pid);
	if (target.pidfd >= 0)
		maps = fopen(path, "re");
	while (maps && !err && getline(&line, &size, maps) > 0) {
		char *rest;
		unsigned long first = strtoul(line, &rest, 16);

		if (*rest == '-') {
			start = first;
			end = strtoul(rest + 1, NULL, 16);
		} else if (!strncmp(line, "AnonHugePages:", 14) &&
			   strtoul(line + 14, NULL, 10)) {
			err = split_range(&target, start, end);
		}
	}
	free(line);
	if (maps)
		fclose(maps);
	if (target.pagemap >= 0)
		close(target.pagemap);
	if (target.pidfd >= 0)
		close(target.pidfd);
	return err;
}

static int split_listed(const char *path, int page_flags)
{
	FILE *list = fopen(path, "re");
	char pid[32];
	int err = 0;

	while (list && !err && fgets(pid, sizeof(pid), list))
		err = split_process((pid_t)strtol(pid, NULL, 10), page_flags);
	if (list)
		fclose(list);
	return err;
}

/* Given /proc/kpageflags as @page_flags, it leaves the parts unaccessed. */
static bool split_tree(const struct pathmm_cgroup *cgroup, int page_flags)
{
	char *const roots[] = { (char *)cgroup->dir, NULL };
	FTS *tree =
		fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR | FTS_NOSTAT, NULL);
	int err = tree ? 0 : -ENOMEM;
	const FTSENT *entry;

	while (!err && (entry = fts_read(tree)))
		if (!strcmp(entry->fts_name, "cgroup.procs"))
			err = split_listed(entry->fts_path, page_flags);
	if (tree)
		fts_close(tree);
	if (err)
		error(0, -err,
		      "cannot split the huge pages of %s, which takes root",
		      name_text(cgroup->path));
	return !err;
}

bool splitter_split(const struct pathmm_cgroup *cgroup)
{
	return split_tree(cgroup, -1);
}

/* The bytes in huge pages now, and the faults that have ever made one. */
struct huge_pages {
	uint64_t bytes;
	uint64_t faults;
};

static struct huge_pages huge_pages_of(const struct pathmm_cgroup *cgroup)
{
	char path[PATHMM_PATH_MAX + 16];
	struct huge_pages huge = {};
	struct pathmm_stat *stat;

	snprintf(path, sizeof(path), "%s/memory.stat", cgroup->dir);
	if (pathmm_stat_load(path, &stat))
		return huge;
	huge.bytes = pathmm_stat_u64(stat, "anon_thp");
	huge.faults = pathmm_stat_u64(stat, "thp_fault_alloc");
	pathmm_stat_free(stat);
	return huge;
}

static bool is_attached(const struct pathmm_cgroup *cgroup)
{
	char path[PATHMM_PATH_MAX + 32];

	/* Not by opening a file, which would hold the module in. */
	snprintf(path, sizeof(path), "%s/%llu", pathmm_debugfs_dir(),
		 (unsigned long long)cgroup->id);
	return !access(path, F_OK);
}

static bool split_until_detached(const struct pathmm_cgroup *cgroup)
{
	int page_flags = open("/proc/kpageflags", O_RDONLY | O_CLOEXEC);
	/* Those that are shared or pinned stay huge, and are not tried again. */
	struct huge_pages left = {};

	while (is_attached(cgroup)) {
		struct huge_pages now = huge_pages_of(cgroup);

		if (now.bytes > left.bytes) {
			/* A fault is a use, but a collapse by khugepaged is none. */
			if (!split_tree(cgroup, now.faults == left.faults ?
							page_flags :
							-1))
				return false;
			/* Unless none would split, more may have come meanwhile. */
			if (huge_pages_of(cgroup).bytes != now.bytes)
				now.bytes = 0;
		}
		left = now;
		sleep_ns((uint64_t)LOOK_NS);
	}
	return true;
}

bool splitter_keep(const struct pathmm_cgroup *cgroup)
{
	pid_t pid = fork();

	if (pid < 0)
		error(0, errno, "cannot keep huge pages split");
	if (pid)
		return pid > 0;
	if (daemon(false, false))
		_exit(EXIT_FAILURE);
	closefrom(STDERR_FILENO + 1);
	_exit(split_until_detached(cgroup) ? EXIT_SUCCESS : EXIT_FAILURE);
}
