// SPDX-License-Identifier: GPL-2.0
#include "daemon/act/dead_first.h"
#include "daemon/log.h"
#include "evict/advisor.h"
#include "evict/dropper.h"

/* Unlike memory.current, this leaves out pages that are on their way to swap. */
static uint64_t resident_bytes(const struct pathmm_cgroup *cgroup)
{
	struct pathmm_stat *stat;
	uint64_t bytes;

	if (pathmm_cgroup_stat(cgroup, "memory.stat", &stat))
		return 0;
	bytes = pathmm_stat_u64(stat, "anon") + pathmm_stat_u64(stat, "file");
	pathmm_stat_free(stat);
	return bytes;
}

/* A row may have left memory already, so the kernel's counters say what it freed. */
static uint64_t page_out_rows(const struct pathmm_cgroup *cgroup,
			      const struct pathmm_extents *dead, uint64_t bytes,
			      const atomic_bool *cancelled)
{
	struct advisor *advisor = advisor_create(cgroup, ADVICE_PAGE_OUT);
	uint64_t before = resident_bytes(cgroup), run = dead->resolution_bytes;
	struct dropper *dropper = dropper_create();
	uint64_t freed = 0;

	for (size_t i = 0; i < dead->count && freed + run <= bytes; i++) {
		struct pathmm_extent row = dead->items[i];

		if (*cancelled)
			break;
		/* A sample speaks for its run only if a neighbour died with it. */
		if (row.length <= run)
			continue;
		row.length = min_u64(row.length, (bytes - freed) / run * run);
		if (row.address)
			advisor_add(advisor, row.pid, row.address, row.length);
		else if (!dropper_add(dropper, &row))
			continue;
		advisor_flush(advisor);
		dropper_flush(dropper);
		freed = excess(before, resident_bytes(cgroup));
	}
	dropper_destroy(dropper);
	advisor_destroy(advisor);
	return freed;
}

void page_out_dead(const struct pathmm_cgroup *cgroup, uint64_t bytes,
		   const atomic_bool *cancelled)
{
	struct pathmm_extents *dead;
	uint64_t freed = 0;

	if (!bytes || pathmm_dead_read(cgroup, &dead))
		return;
	if (dead->count && dead->resolution_bytes)
		freed = page_out_rows(cgroup, dead, bytes, cancelled);
	pathmm_extents_free(dead);
	if (freed)
		say(LOG_INFO,
		    "%s: of the %s that must go, %s was dead and went first",
		    cgroup->path, SIZE(bytes), SIZE(min_u64(freed, bytes)));
}
