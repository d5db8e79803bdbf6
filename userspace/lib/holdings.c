// SPDX-License-Identifier: GPL-2.0
/* What a cgroup holds, and has held, by the kernel's own counters. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "internal.h"

/*
 * An open file, a socket or a tmpfs file pins a dentry and an inode that count as
 * reclaimable. It has unreclaimable slab too, of at least this part of their size.
 */
#define PINNED_PER_UNRECLAIMABLE 5
#define HUGE_PAGE_BYTES (UINT64_C(2) << 20)
#define MAX_DEPTH 32
/* The field of /proc/PID/stat after the command that counts minor faults. */
#define MINOR_FAULTS_FIELD 7

const char *libpathmm_proc_dir(void)
{
	return secure_getenv("PATHMM_PROC") ?: "/proc";
}

struct pathmm_stat *libpathmm_load(const char *dir, const char *file)
{
	char path[PATHMM_PATH_MAX];
	struct pathmm_stat *stat;

	return libpathmm_join(path, dir, file) ||
			       pathmm_stat_load(path, &stat) ?
		       NULL :
		       stat;
}

char *libpathmm_first_line(const char *dir, const char *file, char *line,
			   size_t size)
{
	char path[PATHMM_PATH_MAX];

	if (libpathmm_join(path, dir, file) ||
	    libpathmm_read_text(path, line, size))
		*line = '\0';
	return line;
}

uint64_t libpathmm_kib_in(const struct pathmm_stat *stat, const char *key)
{
	const char *text = stat ? pathmm_stat_text(stat, key) : NULL;

	return text ? 1024 * strtoull(text, NULL, 10) : 0;
}

static bool forbids_swap(const struct pathmm_cgroup *cgroup)
{
	struct pathmm_cgroup level = *cgroup;
	uint64_t allowed;

	while (!pathmm_cgroup_read_u64(&level, "memory.swap.max", &allowed)) {
		char *slash = strrchr(level.dir, '/');

		if (!allowed || !slash)
			return !allowed;
		*slash = '\0';
	}
	return false;
}

enum pathmm_swap pathmm_swap_of(const struct pathmm_cgroup *cgroup)
{
	struct pathmm_stat *meminfo =
		libpathmm_load(libpathmm_proc_dir(), "meminfo");
	/* Its one number reads as a key. */
	struct pathmm_stat *swappiness =
		libpathmm_load(libpathmm_proc_dir(), "sys/vm/swappiness");
	enum pathmm_swap swap = PATHMM_SWAPS;

	if (!libpathmm_kib_in(meminfo, "SwapTotal:"))
		swap = PATHMM_NO_SWAP_DEVICE;
	else if (cgroup && forbids_swap(cgroup))
		swap = PATHMM_SWAP_FORBIDDEN;
	else if (swappiness && pathmm_stat_text(swappiness, "0"))
		swap = PATHMM_NO_SWAPPINESS;
	pathmm_stat_free(meminfo);
	pathmm_stat_free(swappiness);
	return swap;
}

/* Sums over the live processes. Their marks cover mapped files too. */
struct processes {
	uint64_t shrunk_bytes;
	uint64_t beyond_anon_bytes;
	uint64_t faults;
};

static uint64_t faults_of(const char *dir)
{
	char text[1024], *rest;
	uint64_t faults = 0;

	rest = strrchr(libpathmm_first_line(dir, "stat", text, sizeof(text)),
		       ')');
	if (!rest || !*++rest || !*++rest)
		return 0;
	for (int field = 0; field <= MINOR_FAULTS_FIELD + 2; field++) {
		const char *word = libpathmm_next_word(&rest);

		if (field == MINOR_FAULTS_FIELD ||
		    field == MINOR_FAULTS_FIELD + 2)
			faults += strtoull(word, NULL, 10);
	}
	return faults;
}

static void add_process(struct processes *sum, const char *pid)
{
	char dir[PATHMM_PATH_MAX];
	struct pathmm_stat *status;
	uint64_t mark;

	if (libpathmm_join(dir, libpathmm_proc_dir(), pid))
		return;
	status = libpathmm_load(dir, "status");
	mark = libpathmm_kib_in(status, "VmHWM:");
	/* One whose leader has exited shows no mark, and counts as gone. */
	if (mark)
		sum->faults += faults_of(dir);
	sum->shrunk_bytes += excess(mark, libpathmm_kib_in(status, "VmRSS:"));
	sum->beyond_anon_bytes +=
		excess(mark, libpathmm_kib_in(status, "RssAnon:"));
	pathmm_stat_free(status);
}

// NOLINTNEXTLINE(misc-no-recursion): at most @depth deep
static void add_processes(struct processes *sum, const char *dir, int depth)
{
	char path[PATHMM_PATH_MAX], pid[32];
	const struct dirent *entry;
	DIR *children;
	FILE *list;

	list = libpathmm_join(path, dir, "cgroup.procs") ? NULL :
							   fopen(path, "re");
	while (list && fscanf(list, " %31[0-9]", pid) == 1)
		add_process(sum, pid);
	if (list)
		fclose(list);
	children = depth ? opendir(dir) : NULL;
	while (children && (entry = readdir(children)))
		if (entry->d_type == DT_DIR &&
		    strcmp(entry->d_name, ".") != 0 &&
		    strcmp(entry->d_name, "..") != 0 &&
		    !libpathmm_join(path, dir, entry->d_name))
			add_processes(sum, path, depth - 1);
	if (children)
		closedir(children);
}

static uint64_t listed_anon(const struct pathmm_stat *stat)
{
	return pathmm_stat_u64(stat, "active_anon") +
	       pathmm_stat_u64(stat, "inactive_anon");
}

/*
 * A live process never had more than its high-water mark. Those that are gone
 * never had more than they faulted in, which the cgroup has counted.
 */
static void recall_peak(struct pathmm_holdings *holdings, const char *dir,
			const struct pathmm_stat *stat)
{
	/* Lazily freed pages count as anonymous, but are listed with the cache. */
	uint64_t lazy_bytes = excess(pathmm_stat_u64(stat, "anon") +
					     pathmm_stat_u64(stat, "shmem"),
				     listed_anon(stat));
	uint64_t now = holdings->backed_bytes + holdings->kernel_bytes, gone;
	struct processes live = {};

	add_processes(&live, dir, MAX_DEPTH);
	gone = excess(pathmm_stat_u64(stat, "pgfault"), live.faults) *
	       (uint64_t)sysconf(_SC_PAGESIZE);
	if (gone)
		gone += pathmm_stat_u64(stat, "thp_fault_alloc") *
			HUGE_PAGE_BYTES;
	holdings->likely_peak_bytes = now + live.shrunk_bytes;
	holdings->peak_bound_bytes =
		pathmm_stat_text(stat, "pgfault") ?
			now + lazy_bytes + live.beyond_anon_bytes + gone :
			UINT64_MAX;
}

static uint64_t read_or_zero(const struct pathmm_cgroup *cgroup,
			     const char *file)
{
	uint64_t bytes;

	return pathmm_cgroup_read_u64(cgroup, file, &bytes) ? 0 : bytes;
}

void libpathmm_count_holdings(const struct pathmm_cgroup *cgroup,
			      const struct pathmm_stat *stat,
			      struct pathmm_holdings *holdings)
{
	*holdings = (struct pathmm_holdings){ 0 };
	if (!stat)
		return;
	holdings->backed_bytes =
		listed_anon(stat) +
		excess(read_or_zero(cgroup, "memory.swap.current"),
		       pathmm_stat_u64(stat, "swapcached"));
	holdings->cache_bytes = pathmm_stat_u64(stat, "active_file") +
				pathmm_stat_u64(stat, "inactive_file");
	holdings->slab_bytes =
		excess(pathmm_stat_u64(stat, "slab_reclaimable"),
		       PINNED_PER_UNRECLAIMABLE *
			       pathmm_stat_u64(stat, "slab_unreclaimable"));
	holdings->kernel_bytes =
		excess(pathmm_stat_u64(stat, "kernel"), holdings->slab_bytes) +
		pathmm_stat_u64(stat, "sock") +
		pathmm_stat_u64(stat, "hugetlb");
	holdings->backed_bytes += pathmm_stat_u64(stat, "unevictable");
	holdings->peak_bytes = read_or_zero(cgroup, "memory.peak");
	holdings->likely_peak_bytes =
		holdings->backed_bytes + holdings->kernel_bytes;
	holdings->peak_bound_bytes = UINT64_MAX;
}

static int read_holdings(const struct pathmm_cgroup *cgroup,
			 struct pathmm_holdings *holdings, bool visit)
{
	struct pathmm_stat *stat = libpathmm_load(cgroup->dir, "memory.stat");

	libpathmm_count_holdings(cgroup, stat, holdings);
	holdings->swap = pathmm_swap_of(cgroup);
	if (!stat)
		return -ENOENT;
	if (visit)
		recall_peak(holdings, cgroup->dir, stat);
	pathmm_stat_free(stat);
	return 0;
}

int pathmm_holdings_count(const struct pathmm_cgroup *cgroup,
			  struct pathmm_holdings *holdings)
{
	return read_holdings(cgroup, holdings, false);
}

int pathmm_holdings_read(const struct pathmm_cgroup *cgroup,
			 struct pathmm_holdings *holdings)
{
	return read_holdings(cgroup, holdings, true);
}
