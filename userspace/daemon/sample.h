/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel itself says about a cgroup and about the host. */
#ifndef PATHMM_DAEMON_SAMPLE_H
#define PATHMM_DAEMON_SAMPLE_H

#include "pathmm.h"

struct sample {
	uint64_t time_ns;
	uint64_t current, high, low;
	uint64_t min; /* its own, or the sum of its children's */
	uint64_t max; /* see sample_ceiling() */
	uint64_t swap_room; /* what the swap limits above and below leave */
	uint64_t anon; /* resident, and reclaimable only with more swap */
	uint64_t unreclaimable;
	uint64_t swapped; /* and not resident as well */

	/* Running totals */
	uint64_t refaults, file_refaults, major_faults, high_events;
	uint64_t cpu_ns, user_ns;
	uint64_t memory_wait_ns, io_wait_ns, cpu_wait_ns;
	uint64_t fault_ns; /* in faults that read a page, by BPF */
	bool has_pressure, has_faults;
};

int sample_cgroup(const struct pathmm_cgroup *cgroup, struct sample *sample);

/*
 * The lowest memory.max from @dir, a cgroup's directory, up to the root, and the
 * lowest memory.high above it.
 */
uint64_t sample_ceiling(const char *dir);

/* The same, with @dir's own memory.high. */
uint64_t sample_room(const char *dir);

/* Whether this process lies in the cgroup at @path. */
bool sample_holds_self(const char *path);

/* Swap that reclaim may fill. $PATHMM_PROC replaces /proc. */
uint64_t sample_swap_room(void);

/* The first line of a file in /proc, or "". */
char *sample_proc_line(const char *file, char *line, int size);

#endif
