// SPDX-License-Identifier: GPL-2.0
#include "governor.h"

#define MS 1000000ULL
#define SHARE_ONE 1024ULL
#define WANTED_SHARE (SHARE_ONE / 12)
#define TOLERATED_SHARE (SHARE_ONE / 6)
#define MIN_ACTIVE_SAMPLES 96ULL
#define MAX_TOLERATED_TICK_NS (200 * MS)
#define MIN_PENALTY_NS (1000 * MS)
#define MAX_PENALTY_NS (32000 * MS)

void pmm_governor_init(struct pmm_governor *governor)
{
	memset(governor, 0, sizeof(*governor));
	governor->wanted_ns = 4 * MS;
	governor->tick_ns = governor->wanted_ns;
	governor->penalty_ns = MIN_PENALTY_NS;
}

bool pmm_governor_observe(struct pmm_governor *governor,
			  const struct pmm_scan_report *scan, u64 allowance_ppm)
{
	u64 mean = governor->scan_ns ? governor->scan_ns : scan->cost_ns;
	/* An outlier is mostly time stolen by an interrupt or a hypervisor. */
	u64 cost = pmm_min(scan->cost_ns, 4 * mean);
	/* Slow ticks must not make for slow learning. */
	u64 weight = governor->tick_ns > PMM_MAX_WANTED_TICK_NS ? 2 : 16;

	governor->scan_ns = (mean * (weight - 1) + cost) / weight;
	governor->affordable_ns =
		governor->scan_ns * PMM_PPM / pmm_max(allowance_ppm, 1);
	governor->tick_ns =
		pmm_max(governor->wanted_ns, governor->affordable_ns);

	governor->round.wall_ns += scan->wall_ns;
	governor->round.scans++;
	governor->round.touched += scan->touched;
	governor->round.touched_squared += scan->touched * scan->touched;
	governor->round.repeated += scan->repeated;
	return governor->round.wall_ns >=
	       (governor->round.touched >= 128 ? 200 : 500) * MS;
}

/* The share of the active pages that a faster scan could have told apart. */
static u64 blurred_share(const struct pmm_governor *governor, u64 active)
{
	u64 touched = governor->round.touched;
	u64 fresh = touched - pmm_min(touched, governor->round.repeated);
	/* Weighted by references, so that bursts count for what they are. */
	u64 share = governor->round.touched_squared / touched * SHARE_ONE /
		    pmm_max(active, 1);

	/* A hot set that every scan finds would be there at any tick. */
	if (fresh * 4 < touched && share < SHARE_ONE * 3 / 4)
		share = share * fresh / touched;
	return pmm_max(share, 1);
}

static enum pmm_rate_change choose_rate(const struct pmm_governor *governor,
					u64 share, u64 active, bool room)
{
	bool limited = governor->affordable_ns > governor->wanted_ns;

	if (limited && active >= 2 * MIN_ACTIVE_SAMPLES &&
	    (share > TOLERATED_SHARE ||
	     governor->affordable_ns > MAX_TOLERATED_TICK_NS))
		return PMM_RATE_HALVE;
	if (governor->affordable_ns > 5 * MAX_TOLERATED_TICK_NS &&
	    active >= MIN_ACTIVE_SAMPLES / 2)
		return PMM_RATE_HALVE;
	if (!room || governor->hold_ns)
		return PMM_RATE_KEEP;
	if (active < MIN_ACTIVE_SAMPLES * 3 / 4 &&
	    governor->affordable_ns < MAX_TOLERATED_TICK_NS)
		return PMM_RATE_DOUBLE;
	if (governor->round.touched &&
	    governor->affordable_ns * 2 < governor->wanted_ns)
		return PMM_RATE_DOUBLE;
	return PMM_RATE_KEEP;
}

static void note_change(struct pmm_governor *governor,
			enum pmm_rate_change change)
{
	if (change == PMM_RATE_KEEP)
		return;
	if (change == PMM_RATE_HALVE) {
		if (governor->rose)
			governor->penalty_ns = pmm_min(2 * governor->penalty_ns,
						       MAX_PENALTY_NS);
		governor->hold_ns = governor->penalty_ns;
		governor->scan_ns = governor->scan_ns * 3 / 4;
	} else if (governor->rose) {
		governor->penalty_ns = MIN_PENALTY_NS;
	}
	governor->rose = change == PMM_RATE_DOUBLE;
}

enum pmm_rate_change pmm_governor_decide(struct pmm_governor *governor,
					 u64 active, bool room)
{
	u64 wall_ns = governor->round.wall_ns;
	enum pmm_rate_change change;
	u64 share = 0;

	/* A quiet round says nothing about the next burst. */
	if (governor->round.touched) {
		u64 wanted = wall_ns / governor->round.scans;

		share = blurred_share(governor, active);
		wanted = pmm_min(wanted * WANTED_SHARE / share,
				 governor->tick_ns * 3 / 2);
		wanted = pmm_min(wanted, PMM_MAX_WANTED_TICK_NS);
		governor->wanted_ns = pmm_max(wanted, PMM_MIN_TICK_NS);
		governor->tick_ns =
			pmm_max(governor->wanted_ns, governor->affordable_ns);
	}
	governor->hold_ns -= pmm_min(governor->hold_ns, wall_ns);
	change = choose_rate(governor, share, active, room);
	note_change(governor, change);
	memset(&governor->round, 0, sizeof(governor->round));
	return change;
}
