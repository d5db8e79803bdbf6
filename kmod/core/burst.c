// SPDX-License-Identifier: GPL-2.0
#include "burst.h"

#define MAX_WARM_UP_SCANS 16
#define MEASURED_SCANS 16
/* After so many, the floor has to own up to them. */
#define MAX_STUMBLES 4

static void enter(struct pmm_burst *burst, enum pmm_burst_phase phase)
{
	burst->phase = phase;
	burst->scans = 0;
}

static void begin_cycle(struct pmm_burst *burst, enum pmm_burst_phase phase)
{
	pmm_curve_clear(&burst->curve);
	burst->awake_ns = 0;
	burst->measured_ns = 0;
	burst->cycle_ns = 0;
	burst->measured_scans = 0;
	burst->stumbles = 0;
	enter(burst, phase);
}

void pmm_burst_start(struct pmm_burst *burst, u64 touched)
{
	begin_cycle(burst, PMM_BURST_WARM_UP);
	burst->disorder = touched;
	burst->exact_bin = PMM_CURVE_BINS;
	burst->rest_pages[0] = pmm_curve_size(PMM_CURVE_BINS);
}

void pmm_burst_stumble(struct pmm_burst *burst, u64 touched)
{
	if (burst->phase < PMM_BURST_WARM_UP ||
	    burst->stumbles++ >= MAX_STUMBLES)
		return;
	enter(burst, PMM_BURST_WARM_UP);
	/* The late scan itself will take one half off. */
	burst->disorder = 2 * touched;
}

void pmm_burst_stop(struct pmm_burst *burst)
{
	begin_cycle(burst, PMM_BURST_OFF);
}

static void rest(struct pmm_burst *burst, const struct pmm_scan_report *scan,
		 u32 shift)
{
	burst->disorder = pmm_max(burst->disorder, scan->touched);
	burst->rest_ns -= pmm_min(burst->rest_ns, scan->wall_ns * 9 / 8);
	if (burst->rest_ns)
		return;
	burst->rest_pages[1] = burst->rest_pages[0];
	burst->rest_pages[0] = burst->disorder << shift;
	/* It hid more than the last ones did, and more than is made up for. */
	if (burst->disorder &&
	    pmm_curve_bin(burst->rest_pages[0]) >= burst->exact_bin)
		pmm_curve_blur(&burst->curve, burst->rest_pages[0],
			       burst->rest_pages[0] -
				       pmm_curve_size(burst->exact_bin));
	enter(burst, PMM_BURST_WARM_UP);
}

bool pmm_burst_advance(struct pmm_burst *burst,
		       const struct pmm_scan_report *scan, u32 shift)
{
	burst->cycle_ns += scan->wall_ns;
	if (burst->phase == PMM_BURST_REST) {
		rest(burst, scan, shift);
		return false;
	}
	burst->scans++;
	burst->awake_ns += scan->wall_ns;
	if (burst->phase == PMM_BURST_MEASURE) {
		burst->measured_ns +=
			scan->wall_ns -
			pmm_min(scan->stalled_ns, scan->wall_ns / 4);
		return ++burst->measured_scans == MEASURED_SCANS;
	}
	/* By then even a loop has come round. */
	burst->disorder -= pmm_min(burst->disorder, scan->touched);
	if (!burst->disorder || burst->scans == MAX_WARM_UP_SCANS)
		enter(burst, PMM_BURST_MEASURE);
	return false;
}

static void scale_up(struct pmm_burst *burst)
{
	struct pmm_curve *curve = &burst->curve;
	u64 factor = (burst->cycle_ns << 10) / pmm_max(burst->measured_ns, 1);
	u32 end = pmm_min(burst->exact_bin, curve->used_bins);

	for (u32 bin = 0; bin < end; bin++)
		for (u32 kind = 0; kind < PMM_KINDS; kind++)
			curve->reuses[bin][kind] =
				(curve->reuses[bin][kind] * factor + 512) >> 10;
}

void pmm_burst_finish(struct pmm_burst *burst, struct pmm_curve *curve,
		      u64 tick_ns, u64 affordable_ns)
{
	u64 hidden = pmm_max(burst->rest_pages[0], burst->rest_pages[1]);
	/* The scan that ends the rest has much to do: it counts for three. */
	u64 scans = burst->awake_ns / tick_ns + 3;
	u64 rest_ns;

	scale_up(burst);
	pmm_curve_add(curve, &burst->curve);

	scans = pmm_min(scans, MAX_WARM_UP_SCANS + MEASURED_SCANS + 3);
	rest_ns = scans * (affordable_ns - pmm_min(affordable_ns, tick_ns));
	burst->rest_ns = rest_ns * (96 + pmm_mix(++burst->seed) % 65) / 128;
	burst->exact_bin = pmm_curve_bin(hidden + hidden / 4 + 1) + 1;
	burst->disorder = 0;
	begin_cycle(burst, burst->rest_ns ? PMM_BURST_REST : PMM_BURST_MEASURE);
}
