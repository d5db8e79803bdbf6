// SPDX-License-Identifier: GPL-2.0
#include "governor.h"

#define MS 1000000ULL
#define MIN_TICK_NS MS
#define MAX_WANTED_TICK_NS (50 * MS)
#define MAX_TOLERATED_TICK_NS (200 * MS)
/* Scans closer than so many times their cost change what they measure. */
#define MIN_TICK_IN_SCANS 6

#define SHARE_ONE 1024ULL
#define WANTED_SHARE (SHARE_ONE / 10)
#define BURST_SHARE (SHARE_ONE / 8)
#define TOLERATED_SHARE (SHARE_ONE / 6)
#define MIN_ACTIVE_SAMPLES 96ULL

#define FIRST_DOUBLING_HOLD_NS (1000 * MS)
#define FIRST_HOT_SET_HOLD_NS (16000 * MS)
#define HOT_SET_ROUNDS 2
#define MAX_HOLD_GROWTH 32

void pmm_governor_init(struct pmm_governor *governor)
{
	memset(governor, 0, sizeof(*governor));
	governor->wanted_ns = 4 * MS;
	governor->tick_ns = governor->wanted_ns;
	governor->doubling.next_ns = FIRST_DOUBLING_HOLD_NS;
	governor->hot_set.next_ns = FIRST_HOT_SET_HOLD_NS;
}

static u64 shortest_tick(const struct pmm_governor *governor)
{
	/* On a busy host the mean is swollen, and would pass for a hot set. */
	u64 cost = pmm_min(governor->scan_ns, 2 * governor->quickest_ns);

	return pmm_max(MIN_TICK_NS, cost * MIN_TICK_IN_SCANS);
}

static void set_tick(struct pmm_governor *governor)
{
	u64 limit = governor->affordable_ns;

	if (governor->bursting)
		limit = pmm_min(limit, shortest_tick(governor));
	governor->tick_ns = pmm_max(governor->wanted_ns, limit);
}

bool pmm_governor_observe(struct pmm_governor *governor,
			  const struct pmm_scan_report *scan, u64 allowance_ppm)
{
	u64 mean = governor->scan_ns ? governor->scan_ns : scan->cost_ns;
	/* An outlier is mostly time stolen by an interrupt or a hypervisor. */
	u64 cost = pmm_min(scan->cost_ns, 3 * mean);
	/* Slow ticks must not make for slow learning. */
	u64 weight = governor->tick_ns > MAX_WANTED_TICK_NS ? 2 : 8;

	governor->scan_ns = (mean * (weight - 1) + cost) / weight;
	if (governor->quickest_ns)
		cost = pmm_min(cost, governor->quickest_ns * 17 / 16 + 1);
	governor->quickest_ns = cost;
	governor->affordable_ns =
		governor->scan_ns * PMM_PPM / pmm_max(allowance_ppm, 1);
	set_tick(governor);

	governor->round.wall_ns += scan->wall_ns;
	governor->round.scans++;
	governor->round.touched += scan->touched;
	governor->round.touched_squared += scan->touched * scan->touched;
	governor->round.repeated += scan->repeated;
	return governor->round.wall_ns >=
	       (governor->round.touched >= 128 ? 150 : 500) * MS;
}

/* What a scan finds, weighted by references: busy spells count in full. */
static u64 typical_scan(const struct pmm_governor *governor)
{
	return governor->round.touched_squared /
	       pmm_max(governor->round.touched, 1);
}

/* The share of the pages that a faster scan could have told apart. */
static u64 blurred_share(const struct pmm_governor *governor,
			 const struct pmm_leeway *leeway)
{
	u64 touched = typical_scan(governor), hot = 0;

	if (!touched)
		return 0;
	if (governor->hot_set.left_ns)
		hot = pmm_min(governor->hot_pages >> leeway->shift, touched);
	return pmm_max((touched - hot) * SHARE_ONE / pmm_max(leeway->span, 1),
		       1);
}

static void choose_tick(struct pmm_governor *governor, u64 share)
{
	u64 aim = governor->bursting ? BURST_SHARE : WANTED_SHARE;
	u64 wanted = governor->round.wall_ns / governor->round.scans;

	/* Near saturation the share understates how much was touched. */
	wanted = wanted * aim / (share > SHARE_ONE / 2 ? 2 * share : share);
	wanted = pmm_min(wanted, governor->tick_ns * 2);
	governor->wanted_ns =
		pmm_max(pmm_min(wanted, MAX_WANTED_TICK_NS), MIN_TICK_NS);
}

static void begin_hold(struct pmm_hold *hold, u64 first_ns)
{
	hold->left_ns = hold->next_ns;
	hold->next_ns = pmm_min(2 * hold->next_ns, MAX_HOLD_GROWTH * first_ns);
}

static bool has_samples_to_spare(const struct pmm_leeway *leeway)
{
	return leeway->may_halve && leeway->active >= 2 * MIN_ACTIVE_SAMPLES;
}

static void choose_bursting(struct pmm_governor *governor, u64 share,
			    const struct pmm_leeway *leeway)
{
	bool too_slow = governor->affordable_ns * BURST_SHARE >
			governor->wanted_ns * TOLERATED_SHARE * 7 / 8;
	bool too_blurred = share > TOLERATED_SHARE;

	if (has_samples_to_spare(leeway) && too_blurred)
		return;
	if (share > TOLERATED_SHARE * 3 / 2 && !governor->hot_set.left_ns &&
	    governor->tick_ns <= shortest_tick(governor) &&
	    governor->round.repeated * 2 > governor->round.touched)
		governor->opaque_rounds++;
	else
		governor->opaque_rounds = 0;

	if (governor->opaque_rounds == HOT_SET_ROUNDS) {
		begin_hold(&governor->hot_set, FIRST_HOT_SET_HOLD_NS);
		governor->hot_pages = typical_scan(governor) << leeway->shift;
	} else if (!governor->bursting) {
		governor->bursting = too_blurred && too_slow;
	} else {
		governor->bursting = share && too_slow;
	}
}

/* As many halvings as it takes, since a round at a slow tick is long. */
static int halvings(u64 share, const struct pmm_leeway *leeway)
{
	int steps = 1;

	while ((share >>= 1) > TOLERATED_SHARE &&
	       leeway->active >> steps >= 2 * MIN_ACTIVE_SAMPLES)
		steps++;
	return steps;
}

static int choose_rate(const struct pmm_governor *governor, u64 share,
		       const struct pmm_leeway *leeway)
{
	u64 affordable_ns = governor->affordable_ns;

	if (affordable_ns > governor->wanted_ns &&
	    has_samples_to_spare(leeway) &&
	    (share > TOLERATED_SHARE || governor->bursting ||
	     affordable_ns > MAX_TOLERATED_TICK_NS))
		return halvings(share, leeway);
	if (!leeway->may_double || governor->doubling.left_ns)
		return 0;
	if (leeway->active < MIN_ACTIVE_SAMPLES * 3 / 4)
		return -1;
	/* At twice the cost, would the scans still be frequent enough? */
	if (share && !governor->bursting &&
	    affordable_ns * 3 < MAX_TOLERATED_TICK_NS &&
	    share * affordable_ns * 2 < WANTED_SHARE * governor->tick_ns)
		return -1;
	return 0;
}

static void note_steps(struct pmm_governor *governor, int steps)
{
	if (!steps)
		return;
	if (governor->doubled == (steps < 0))
		governor->doubling.next_ns = FIRST_DOUBLING_HOLD_NS;
	if (steps > 0) {
		begin_hold(&governor->doubling, FIRST_DOUBLING_HOLD_NS);
		governor->scan_ns = governor->scan_ns * 3 / 2 >> steps;
		governor->affordable_ns = governor->affordable_ns * 3 / 2 >>
					  steps;
	}
	governor->doubled = steps < 0;
}

int pmm_governor_decide(struct pmm_governor *governor,
			const struct pmm_leeway *leeway)
{
	u64 share = blurred_share(governor, leeway);
	u64 wall_ns = governor->round.wall_ns;
	int steps;

	governor->doubling.left_ns -=
		pmm_min(governor->doubling.left_ns, wall_ns);
	governor->hot_set.left_ns -=
		pmm_min(governor->hot_set.left_ns, wall_ns);
	/* A quiet round says nothing about the next busy one. */
	if (share)
		choose_tick(governor, share);
	steps = choose_rate(governor, share, leeway);
	choose_bursting(governor, share, leeway);
	governor->bursting &= leeway->may_burst;
	note_steps(governor, steps);
	set_tick(governor);
	memset(&governor->round, 0, sizeof(governor->round));
	return steps;
}
