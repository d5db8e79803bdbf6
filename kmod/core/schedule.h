/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Spends a CPU allowance on the two tiers.
 *
 * The slow tier is paid first. It checks all of its samples once a round, and has
 * as many as three quarters of the allowance can check in the longest round. It
 * comes round sooner if half the allowance pays for that, and later only if all of
 * it does not.
 *
 * The fast tier gets the rest. It aims at scans that find a tenth of the active
 * pages newly touched, with as many samples as it can afford at that tick. If it
 * cannot afford about a hundred, it scans in one burst a round.
 */
#ifndef PATHMM_CORE_SCHEDULE_H
#define PATHMM_CORE_SCHEDULE_H

#include "options.h"

/**
 * struct pmm_scan_report - what one scan of the fast tier found
 * @cost_ns: CPU time that it took
 * @work_ns: the workload's CPU time since the scan before; only in bursts
 * @touched: distinct samples that were touched, in an unknown order
 * @repeated: those of them that the scan before found too
 * @closing: it ends a round, and is the slow tier's to pay for
 */
struct pmm_scan_report {
	u64 cost_ns;
	u64 work_ns;
	u64 touched;
	u64 repeated;
	bool closing;
};

/**
 * struct pmm_situation - what a plan rests on, beside the scans
 * @allowance_ppm: the share of a CPU to spend
 * @samples: of the slow tier
 * @room: the most that its memory could hold
 * @shift: one of them stands for 2^@shift pages
 * @fast_samples: of the fast tier
 * @fast_shift: as @shift
 * @active: pages that scans should tell apart
 * @turnover: pages that the last round brought into memory
 * @frames: the pages that memory holds
 * @flooded: references came faster than they could be queued
 * @atypical: the last round placed the probes, or spanned a pause
 * @unbroken: somebody needs a stream of references without rests
 */
struct pmm_situation {
	u64 allowance_ppm;
	u64 samples;
	u64 room;
	u32 shift;
	u64 fast_samples;
	u32 fast_shift;
	u64 active;
	u64 turnover;
	u64 frames;
	bool flooded;
	bool atypical;
	bool unbroken;
};

/**
 * struct pmm_schedule - the plan, and what has come of it so far
 * @options: constant
 * @shift: out: for the slow tier; it falls by one at most
 * @sample_limit: out: growth past so many samples should not wait for a plan
 * @round_ns: out: the length of this round
 * @fast_shift: out: for the fast tier
 * @fast_limit: out: as @sample_limit
 * @tick_ns: out: the time between its scans
 * @wanted_ns: out: the same if CPU time were free
 * @bursting: out: its scans stop when @credit_ns runs out
 * @hungry: out: a greater allowance would be spent
 * @needed_ns: the tick at which it would find that tenth
 * @fast_ppm: its share of a CPU
 * @credit_ns: what it may still spend in this round
 * @disorder: samples that the last rest left in doubt, less references since
 * @warm_up_scans: those left, after which the doubt is ignored
 * @scan_ns: running mean of the cost of a scan
 * @check_ns: the last round's cost for each 1024 samples, had it not swept
 * @search_ns: running mean of what sweeps add to that
 * @scanned_ns: the time of the last scan
 * @began_ns: that of the round's start
 * @round: since then; the owner adds to the first three
 * @round.pass_ns: spent on the slow tier's check
 * @round.sweep_ns: the same where that was a sweep
 * @round.calls_ns: spent on system calls, which cost by the second
 * @round.measured_ns: the work that a burst has counted
 * @round.wall_ns: covered by scans that were on time, like the rest
 * @round.scans: their number
 * @round.touched: their sum of &pmm_scan_report.touched
 * @round.touched_squared: the sum of its squares
 * @round.repeated: their sum of &pmm_scan_report.repeated
 */
struct pmm_schedule {
	const struct pmm_options *options;
	u32 shift;
	u64 sample_limit;
	u64 round_ns;
	u32 fast_shift;
	u64 fast_limit;
	u64 tick_ns;
	u64 wanted_ns;
	bool bursting;
	bool hungry;

	u64 needed_ns;
	u64 fast_ppm;
	u64 credit_ns;
	u64 disorder;
	u32 warm_up_scans;
	u64 scan_ns;
	u64 check_ns;
	u64 search_ns;
	u64 scanned_ns;
	u64 began_ns;
	struct {
		u64 pass_ns;
		u64 sweep_ns;
		u64 calls_ns;
		u64 measured_ns;
		u64 wall_ns;
		u64 scans;
		u64 touched;
		u64 touched_squared;
		u64 repeated;
	} round;
};

/* On zeroed memory, for a cgroup of @pages. */
void pmm_schedule_init(struct pmm_schedule *schedule,
		       const struct pmm_options *options, u64 allowance_ppm,
		       u64 pages);

/* Begins a round by the old plan, after a time without any. */
void pmm_schedule_begin(struct pmm_schedule *schedule, u64 now_ns);

/* When the next scan is due, and the soonest that the allowance permits it. */
u64 pmm_schedule_due(const struct pmm_schedule *schedule);
u64 pmm_schedule_soonest(const struct pmm_schedule *schedule);

/* Whether the fast tier scans no more in this round. */
static inline bool pmm_schedule_rests(const struct pmm_schedule *schedule)
{
	return schedule->bursting && !schedule->credit_ns;
}

/* Whether a scan at @now_ns is the one at which the slow tier's check begins. */
bool pmm_schedule_ends_round(const struct pmm_schedule *schedule, u64 now_ns);

/* Whether what a scan finds at @now_ns is in good order, and is to be counted. */
bool pmm_schedule_counts(const struct pmm_schedule *schedule, u64 now_ns);

void pmm_schedule_scanned(struct pmm_schedule *schedule, u64 now_ns,
			  const struct pmm_scan_report *scan);

/* After a closing scan: plans the next round, and begins it. */
void pmm_schedule_plan(struct pmm_schedule *schedule,
		       const struct pmm_situation *situation);

#endif
