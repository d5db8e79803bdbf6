// SPDX-License-Identifier: GPL-2.0
/* What a cgroup holds, and has held, by the kernel's own counters. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/files.h"
#include "holdings.h"
#include "huge_pages.h"
#include "internal.h"
#include "swap.h"

/*
 * An open file, a socket or a tmpfs file pins a dentry and an inode that count as
 * reclaimable. It has unreclaimable slab too, of at least this part of their size.
 */
#define PINNED_PER_UNRECLAIMABLE 5
#define MAX_DEPTH 32
/* The field of /proc/PID/stat after the command that counts minor faults. */
#define MINOR_FAULTS_FIELD 7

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

	rest = strrchr(first_line(dir, "stat", text, sizeof(text)), ')');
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
	char dir[PATHMM_PATH_MAX], status[FILE_TEXT];
	uint64_t mark;

	if (libpathmm_join(dir, proc_dir(), pid))
		return;
	file_text(dir, "status", status, sizeof(status));
	mark = kib_after(status, "VmHWM:");
	/* One whose leader has exited shows no mark, and counts as gone. */
	if (mark)
		sum->faults += faults_of(dir);
	sum->shrunk_bytes += excess(mark, kib_after(status, "VmRSS:"));
	sum->beyond_anon_bytes += excess(mark, kib_after(status, "RssAnon:"));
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

static uint64_t listed_anon(const char *stat)
{
	return number_after(stat, "active_anon") +
	       number_after(stat, "inactive_anon");
}

/*
 * A live process never had more than its high-water mark. Those that are gone
 * never had more than they faulted in, which the cgroup has counted.
 */
static void recall_peak(struct pathmm_holdings *holdings, const char *dir,
			const char *stat)
{
	/* Lazily freed pages count as anonymous, but are listed with the cache. */
	uint64_t lazy_bytes =
		excess(number_after(stat, "anon") + number_after(stat, "shmem"),
		       listed_anon(stat));
	uint64_t now = holdings->backed_bytes + holdings->kernel_bytes;
	uint64_t gone_faults, gone;
	struct processes live = {};

	add_processes(&live, dir, MAX_DEPTH);
	gone_faults = excess(number_after(stat, "pgfault"), live.faults);
	gone = gone_faults * (uint64_t)sysconf(_SC_PAGESIZE);
	if (gone)
		gone = add_capped(gone,
				  libpathmm_huge_bytes(stat, gone_faults));
	/* No high-water mark covers these, so even a live process may have had them. */
	gone = add_capped(gone, libpathmm_hugetlb_bytes(stat));
	holdings->likely_peak_bytes = now + live.shrunk_bytes;
	holdings->peak_bound_bytes =
		text_after(stat, "pgfault") ?
			add_capped(now + lazy_bytes + live.beyond_anon_bytes,
				   gone) :
			UINT64_MAX;
}

static uint64_t read_or_zero(const struct pathmm_cgroup *cgroup,
			     const char *file)
{
	uint64_t bytes;

	return pathmm_cgroup_read_u64(cgroup, file, &bytes) ? 0 : bytes;
}

void libpathmm_count_holdings(const struct pathmm_cgroup *cgroup,
			      const char *stat,
			      struct pathmm_holdings *holdings)
{
	*holdings = (struct pathmm_holdings){ 0 };
	if (!*stat)
		return;
	holdings->backed_bytes =
		listed_anon(stat) +
		excess(read_or_zero(cgroup, "memory.swap.current"),
		       number_after(stat, "swapcached"));
	holdings->cache_bytes = number_after(stat, "active_file") +
				number_after(stat, "inactive_file");
	holdings->slab_bytes =
		excess(number_after(stat, "slab_reclaimable"),
		       PINNED_PER_UNRECLAIMABLE *
			       number_after(stat, "slab_unreclaimable"));
	holdings->kernel_bytes =
		excess(number_after(stat, "kernel"), holdings->slab_bytes) +
		number_after(stat, "sock") + number_after(stat, "hugetlb");
	holdings->backed_bytes += number_after(stat, "unevictable");
	holdings->peak_bytes = read_or_zero(cgroup, "memory.peak");
	holdings->likely_peak_bytes =
		holdings->backed_bytes + holdings->kernel_bytes;
	holdings->peak_bound_bytes = UINT64_MAX;
}

static uint64_t widest_readahead(void)
{
	char devices[PATHMM_PATH_MAX], dir[PATHMM_PATH_MAX], kib[32];
	const struct dirent *entry;
	uint64_t widest = 0;
	DIR *list;

	list = libpathmm_join(devices, proc_dir(), "../sys/class/bdi") ?
		       NULL :
		       opendir(devices);
	while (list && (entry = readdir(list))) {
		if (libpathmm_join(dir, devices, entry->d_name))
			continue;
		first_line(dir, "read_ahead_kb", kib, sizeof(kib));
		widest = MAX(widest, (uint32_t)strtoul(kib, NULL, 10) * KIB);
	}
	if (list)
		closedir(list);
	return widest;
}

static int read_holdings(const struct pathmm_cgroup *cgroup,
			 struct pathmm_holdings *holdings, bool visit)
{
	char stat[FILE_TEXT];

	file_text(cgroup->dir, "memory.stat", stat, sizeof(stat));
	libpathmm_count_holdings(cgroup, stat, holdings);
	holdings->swap = pathmm_swap_of(cgroup);
	if (!*stat)
		return -ENOENT;
	libpathmm_count_swap(cgroup, stat, holdings);
	holdings->readahead_bytes = widest_readahead();
	if (visit)
		recall_peak(holdings, cgroup->dir, stat);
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
