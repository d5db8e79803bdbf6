// SPDX-License-Identifier: GPL-2.0
/*
 * A cgroup counts only the huge pages of the largest size, and not those of shared
 * memory. Of each other kind it can have had one for each of its faults, but no
 * more than the whole machine has made.
 */
#include <sys/param.h>

#include "base/files.h"
#include "huge_pages.h"
#include "internal.h"

#define SETTINGS "../sys/kernel/mm/transparent_hugepage"
#define PTE_BYTES 8

static const char *line_of_size(uint64_t bytes, const char *file, char *line,
				size_t size)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), SETTINGS "/hugepages-%llukB/%s",
		 (unsigned long long)bytes / 1024, file);
	return first_line(proc_dir(), path, line, size);
}

/* Of one of the smaller sizes, but no more than @most. */
static uint64_t pages_made(uint64_t bytes, uint64_t most)
{
	static const struct {
		const char *count;
		const char *setting;
	} kinds[] = { { "stats/anon_fault_alloc", "enabled" },
		      { "stats/shmem_alloc", "shmem_enabled" },
		      { "stats/collapse_alloc", NULL } };
	uint64_t made = 0;
	char line[128];

	for (size_t i = 0; i < sizeof(kinds) / sizeof(*kinds); i++) {
		if (*line_of_size(bytes, kinds[i].count, line, sizeof(line)))
			made = add_capped(made, strtoull(line, NULL, 10));
		/* The first kernels with these sizes count none. */
		else if (kinds[i].setting &&
			 *line_of_size(bytes, kinds[i].setting, line,
				       sizeof(line)) &&
			 !strstr(line, "[never]"))
			return most;
	}
	return MIN(made, most);
}

/* Of the largest size. The file is longer than one read() yields. */
static uint64_t shared_pages_made(void)
{
	char path[PATHMM_PATH_MAX], line[128];
	uint64_t made = 0;
	FILE *vmstat;

	if (libpathmm_join(path, proc_dir(), "vmstat"))
		return 0;
	vmstat = fopen(path, "re");
	if (!vmstat)
		return 0;
	while (!made && fgets(line, sizeof(line), vmstat))
		made = number_after(line, "thp_file_alloc");
	fclose(vmstat);
	return made;
}

static uint64_t times_capped(uint64_t count, uint64_t bytes)
{
	return count > UINT64_MAX / bytes ? UINT64_MAX : count * bytes;
}

uint64_t libpathmm_huge_bytes(const char *stat, uint64_t faults)
{
	uint64_t page = (uint64_t)sysconf(_SC_PAGESIZE), largest, sum;
	char line[32];

	if (!text_after(stat, "thp_fault_alloc"))
		return 0;
	first_line(proc_dir(), SETTINGS "/hpage_pmd_size", line, sizeof(line));
	largest = strtoull(line, NULL, 10);
	/* With /sys hidden, any fault may have filled a page table. */
	if (!largest)
		return times_capped(faults, page / PTE_BYTES * page);
	sum = times_capped(number_after(stat, "thp_fault_alloc") +
				   number_after(stat, "thp_collapse_alloc") +
				   MIN(shared_pages_made(), faults),
			   largest);
	for (uint64_t bytes = largest / 2; bytes > page; bytes /= 2)
		sum = add_capped(sum, times_capped(pages_made(bytes, faults),
						   bytes));
	return sum;
}

uint64_t libpathmm_hugetlb_bytes(const char *stat)
{
	char meminfo[FILE_TEXT];

	if (!text_after(stat, "hugetlb"))
		return 0;
	file_text(proc_dir(), "meminfo", meminfo, sizeof(meminfo));
	return excess(kib_after(meminfo, "Hugetlb:"),
		      number_after(stat, "hugetlb"));
}
