/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Scanning in bursts, for a workload that turns its pages over faster than the
 * budget can follow. A cycle is a rest without scans, a warm-up that puts the
 * stack back in order, and a measurement.
 *
 * A rest hides only references to pages that it has touched already. So deeper
 * references than that are counted all the time, and shallower ones during the
 * measurement alone, to be scaled up to the cycle.
 */
#ifndef PATHMM_CORE_BURST_H
#define PATHMM_CORE_BURST_H

#include "curve.h"
#include "governor.h"

enum pmm_burst_phase {
	PMM_BURST_OFF,
	PMM_BURST_REST,
	PMM_BURST_WARM_UP,
	PMM_BURST_MEASURE,
};

/**
 * struct pmm_burst - the cycle under way
 * @phase: that of the time which the next scan ends
 * @scans: in this phase
 * @measured_scans: in this cycle
 * @stumbles: late scans in this cycle
 * @rest_ns: what is left of the rest
 * @awake_ns: time since the rest
 * @measured_ns: the part of it that counts
 * @cycle_ns: the rest and @awake_ns
 * @disorder: samples that the rest left in doubt, less the references since
 * @rest_pages: pages touched in this rest and in the one before
 * @exact_bin: references from this bin on are counted all the time
 * @seed: varies the rests, so that they keep step with no workload
 * @curve: the counts of this cycle
 */
struct pmm_burst {
	enum pmm_burst_phase phase;
	u32 scans;
	u32 measured_scans;
	u32 stumbles;
	u64 rest_ns;
	u64 awake_ns;
	u64 measured_ns;
	u64 cycle_ns;
	u64 disorder;
	u64 rest_pages[2];
	u32 exact_bin;
	u64 seed;
	struct pmm_curve curve;
};

/* Begins with a warm-up, after a scan that found @touched samples. */
void pmm_burst_start(struct pmm_burst *burst, u64 touched);

/*
 * The scan under way is late and has found @touched samples, not yet logged.
 * It is left out of the measurement, which goes on after another warm-up.
 */
void pmm_burst_stumble(struct pmm_burst *burst, u64 touched);

/* Discards the cycle under way. */
void pmm_burst_stop(struct pmm_burst *burst);

static inline void pmm_burst_count(struct pmm_burst *burst,
				   struct pmm_reuse reuse, enum pmm_kind kind)
{
	if (burst->phase == PMM_BURST_MEASURE || !reuse.distance ||
	    pmm_curve_bin(reuse.distance) >= burst->exact_bin)
		pmm_curve_count(&burst->curve, reuse, kind);
}

/* Call after each scan. Returns true when the cycle is complete. */
bool pmm_burst_advance(struct pmm_burst *burst,
		       const struct pmm_scan_report *scan, u32 shift);

/*
 * Adds a complete cycle to @curve, and begins one whose rest pays for the time
 * awake at @tick_ns, when only @affordable_ns could be kept up.
 */
void pmm_burst_finish(struct pmm_burst *burst, struct pmm_curve *curve,
		      u64 tick_ns, u64 affordable_ns);

#endif
