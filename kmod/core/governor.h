/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Spends a CPU allowance on two things that compete for it: frequent scans,
 * which lower the curve's floor, and many samples, which lower its noise.
 *
 * A scan should find about a tenth of the active pages touched. If that is too
 * dear the tick grows. Once scans find a sixth, samples are given up, down to
 * about a hundred; after that, scans come in bursts. If even those find too
 * much, the workload has a hot set that no scan can see into. The governor
 * then counts, for a while, only what a scan finds beyond it.
 */
#ifndef PATHMM_CORE_GOVERNOR_H
#define PATHMM_CORE_GOVERNOR_H

#include "base.h"

#define PMM_PPM 1000000ULL

/**
 * struct pmm_hold - a time during which something is not tried again
 * @left_ns: what is left of it
 * @next_ns: the length of the next, which grows while the tries keep failing
 */
struct pmm_hold {
	u64 left_ns;
	u64 next_ns;
};

/**
 * struct pmm_governor - the state of one cgroup's governor
 * @tick_ns: out: the time between scans
 * @wanted_ns: out: the same if CPU time were free
 * @affordable_ns: out: the shortest tick that the allowance pays for
 * @bursting: out: @tick_ns cannot be kept up, and needs rests to pay for it
 * @scan_ns: running mean of the cost of a scan
 * @quickest_ns: about the least that one has cost lately
 * @round: what the scans since the last decision found, in samples
 * @doubling: holds the rate down after it has been halved
 * @hot_set: runs while a hot set is left out of account
 * @hot_pages: its size
 * @opaque_rounds: rounds in a row in which the fastest scans saw a hot set
 * @doubled: the last change of rate was a rise
 */
struct pmm_governor {
	u64 tick_ns;
	u64 wanted_ns;
	u64 affordable_ns;
	bool bursting;
	u64 scan_ns;
	u64 quickest_ns;
	struct {
		u64 wall_ns;
		u64 scans;
		u64 touched;
		u64 touched_squared;
		u64 repeated;
	} round;
	struct pmm_hold doubling;
	struct pmm_hold hot_set;
	u64 hot_pages;
	u32 opaque_rounds;
	bool doubled;
};

/**
 * struct pmm_scan_report - what one scan found
 * @wall_ns: time since the scan before
 * @cost_ns: CPU time that it took
 * @stalled_ns: the time for which that held the workload up
 * @touched: distinct samples that were touched, in an unknown order
 * @repeated: those of them that the scan before found too
 */
struct pmm_scan_report {
	u64 wall_ns;
	u64 cost_ns;
	u64 stalled_ns;
	u64 touched;
	u64 repeated;
};

/**
 * struct pmm_leeway - what a decision rests on, beside the scans
 * @active: samples touched lately
 * @span: the part of them that one scan should find only a little of
 * @shift: a sample stands for 2^@shift pages
 * @may_halve: the rate is the governor's to lower
 * @may_double: memory allows twice the samples
 * @may_burst: nobody needs an unbroken stream of references
 */
struct pmm_leeway {
	u64 active;
	u64 span;
	u32 shift;
	bool may_halve;
	bool may_double;
	bool may_burst;
};

void pmm_governor_init(struct pmm_governor *governor);

/* Returns true when there is enough for pmm_governor_decide() to go on. */
bool pmm_governor_observe(struct pmm_governor *governor,
			  const struct pmm_scan_report *scan,
			  u64 allowance_ppm);

/* Returns what to add to the sampling shift. */
int pmm_governor_decide(struct pmm_governor *governor,
			const struct pmm_leeway *leeway);

#endif
