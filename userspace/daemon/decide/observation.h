/* SPDX-License-Identifier: GPL-2.0 */
/* All that deciding knows of a cgroup. */
#ifndef PATHMM_DAEMON_OBSERVATION_H
#define PATHMM_DAEMON_OBSERVATION_H

#include "history/history.h"

/* What the kernel's own counters say. */
struct sample {
	uint64_t time_ns;
	uint64_t current, high, low, own_max;
	uint64_t min; /* its own, or the sum of its children's */
	uint64_t max; /* its memory.max, or a lower limit above it */
	uint64_t swap_room; /* what the swap limits above and below leave */
	uint64_t anon; /* resident, and reclaimable only with more swap */
	uint64_t unreclaimable;
	uint64_t swapped; /* and not resident as well */
	uint64_t zswapped; /* the part of that which is in zswap */
	struct pathmm_holdings holdings;

	/* Running totals */
	uint64_t refaults, file_refaults, major_faults, high_events, reclaimed;
	uint64_t cpu_ns, user_ns;
	uint64_t memory_wait_ns, io_wait_ns, cpu_wait_ns;
	uint64_t fault_ns; /* in faults that read a page, by BPF */
	bool has_pressure, has_faults;
};

struct observation {
	struct sample sample;
	struct pathmm_curve *curve, *day; /* NULL if there is none */
	uint64_t file_bytes; /* from the module's stat */
	uint64_t unswappable; /* anonymous memory that swap has no room for */
	uint64_t zram_bytes; /* that its swapped pages take, and it is not charged */
	bool only_zram; /* there is no other swap */
	bool reclaiming; /* our last write has not ended */

	uint64_t date_ns; /* by the history's clock */
	uint64_t day_ns; /* when @day was read */
	bool recalled; /* @past is what is known of it, if only nothing */
	struct history_period past; /* its stored history, within its horizon */
};

#endif
