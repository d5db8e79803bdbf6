/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Spends a CPU allowance on two things that compete for it: frequent scans,
 * which lower the curve's floor, and many samples, which lower its noise.
 *
 * A scan should find about a twelfth of the active pages touched. If that is
 * too dear the tick grows; once scans find a sixth, samples are given up, down
 * to about a hundred; after that the tick grows again and the floor with it.
 */
#ifndef PATHMM_CORE_GOVERNOR_H
#define PATHMM_CORE_GOVERNOR_H

#include "base.h"

#define PMM_PPM 1000000ULL
#define PMM_MIN_TICK_NS 1000000ULL
#define PMM_MAX_WANTED_TICK_NS 50000000ULL

/**
 * struct pmm_governor - the state of one cgroup's governor
 * @tick_ns: out: the time between scans
 * @wanted_ns: out: the same if CPU time were free
 * @affordable_ns: out: the shortest tick that the allowance pays for
 * @scan_ns: running mean of the cost of a scan
 * @round: what the scans since the last decision found, in samples
 * @hold_ns: time for which the rate may not rise
 * @penalty_ns: the next such time; it grows while the rate keeps swinging
 * @rose: the last change of rate was a rise
 */
struct pmm_governor {
	u64 tick_ns;
	u64 wanted_ns;
	u64 affordable_ns;
	u64 scan_ns;
	struct {
		u64 wall_ns;
		u64 scans;
		u64 touched;
		u64 touched_squared;
		u64 repeated;
	} round;
	u64 hold_ns;
	u64 penalty_ns;
	bool rose;
};

/**
 * struct pmm_scan_report - what one scan found
 * @wall_ns: time since the scan before
 * @cost_ns: CPU time that it took
 * @touched: distinct samples that were touched
 * @repeated: those of them that the scan before found too
 */
struct pmm_scan_report {
	u64 wall_ns;
	u64 cost_ns;
	u64 touched;
	u64 repeated;
};

enum pmm_rate_change { PMM_RATE_KEEP, PMM_RATE_HALVE, PMM_RATE_DOUBLE };

void pmm_governor_init(struct pmm_governor *governor);

/* Returns true when it is time for pmm_governor_decide(). */
bool pmm_governor_observe(struct pmm_governor *governor,
			  const struct pmm_scan_report *scan,
			  u64 allowance_ppm);

/* @active: samples touched lately. @room: memory allows twice the samples. */
enum pmm_rate_change pmm_governor_decide(struct pmm_governor *governor,
					 u64 active, bool room);

#endif
