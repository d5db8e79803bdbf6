// SPDX-License-Identifier: GPL-2.0
/*
 * Both tiers and their schedule, on a model machine: pages are touched one by one
 * at a known rate, and seen only as accessed bits at the scans.
 */
#include <math.h>

#include "core.h"
#include "core/estimator.h"
#include "core/order.h"

#define PAGES 128
#define TOUCHES_PER_MS 4
#define ROUNDS 60

static struct machine {
	struct pmm_estimator estimator;
	struct pmm_curve epochs[8];
	struct pmm_options options;
	struct pmm_roll roll;
	struct pmm_mark marks[PAGES];
	struct paged_stack stack;
	struct pmm_order order;
	struct pmm_evidence evidence;
	struct pmm_row rows[PMM_MAX_ROWS];
	bool was_found[PAGES];
	bool loop;
	u64 seed, touches, now_ns, spent_ns;
} machine;

/* The loop's order is not that of the addresses. */
static struct pmm_scan_report scan_at(u64 now_ns, u64 cost_ns)
{
	struct pmm_estimator *estimator = &machine.estimator;
	bool counts = pmm_schedule_counts(&estimator->schedule, now_ns);
	struct pmm_scan_report report = { .cost_ns = cost_ns,
					  .work_ns = now_ns - machine.now_ns };
	bool accessed[PAGES] = {};
	u32 found[PAGES];

	for (; machine.touches < now_ns * TOUCHES_PER_MS / PMM_MS;
	     machine.touches++)
		accessed[machine.loop ? machine.touches * 37 % PAGES :
					random_below(&machine.seed, PAGES)] =
			true;
	for (u32 page = 0; page < PAGES; page++) {
		if (!accessed[page])
			continue;
		pmm_cohorts_touch(&estimator->cohorts, &machine.marks[page], 0);
		machine.order.slots[report.touched] = machine.stack.slots[page];
		found[report.touched++] = page;
		report.repeated += machine.was_found[page];
	}
	memcpy(machine.was_found, accessed, sizeof(accessed));
	pmm_order_guess(&machine.order, report.touched, &machine.stack.core);
	for (u32 i = 0; i < report.touched; i++) {
		struct pmm_reuse reuse =
			paged_touch(&machine.stack,
				    found[machine.order.sequence[i]]);

		if (counts && reuse.distance)
			pmm_curve_count_reuse(&estimator->round, PMM_ANON,
					      reuse, 0);
	}
	machine.now_ns = now_ns;
	machine.spent_ns += cost_ns;
	return report;
}

/* One scan in @late_one_in comes after the whole loop has gone by. */
static void run_round(u64 scan_ns, u32 late_one_in)
{
	struct pmm_estimator *estimator = &machine.estimator;
	struct pmm_schedule *schedule = &estimator->schedule;
	struct pmm_situation situation = { .allowance_ppm = 10000,
					   .samples = PAGES,
					   .fast_samples = PAGES,
					   .room = PAGES };
	struct pmm_round round = { .frames = 1 << 20, .deepest = 1 << 20 };
	struct pmm_scan_report report = {};
	u64 began_ns = machine.now_ns;

	while (!report.closing) {
		u64 now_ns =
			pmm_max(pmm_schedule_due(schedule), machine.now_ns);

		if (late_one_in && !random_below(&machine.seed, late_one_in))
			now_ns += 100 * PMM_MS;
		report = scan_at(now_ns, scan_ns);
		report.closing = pmm_schedule_ends_round(schedule, now_ns);
		pmm_schedule_scanned(schedule, now_ns, &report);
	}
	estimator->round.totals[PMM_WALL_NS] = machine.now_ns - began_ns;
	estimator->round.totals[PMM_CPU_NS] = machine.now_ns - began_ns;
	schedule->round.pass_ns += 40 * scan_ns;
	machine.spent_ns += 40 * scan_ns;
	pmm_roll_begin(&machine.roll, &estimator->cohorts);
	for (u32 page = 0; page < PAGES; page++)
		pmm_roll_call(&machine.roll, machine.marks[page]);
	pmm_estimator_close(estimator, &machine.roll, &round, &situation);
	for (u32 page = 0; page < PAGES; page++)
		pmm_roll_renumber(&machine.roll, &machine.marks[page]);
}

/* Returns the mean error from a quarter of the footprint to 1.25 times it. */
static double run(bool loop, u64 scan_ns, u32 late_one_in)
{
	const u64 held[PMM_POOLS] = {};
	double sum = 0;

	memset(&machine, 0, sizeof(machine));
	machine.options = (struct pmm_options){ .samples = PAGES,
						.epoch_ms = 1000,
						.epochs = 8 };
	pmm_estimator_init(&machine.estimator, &machine.options, machine.epochs,
			   10000, held);
	paged_init(&machine.stack, PAGES, 0);
	machine.loop = loop;
	machine.seed = 1;
	while (machine.now_ns < ROUNDS * 2000 * PMM_MS)
		run_round(scan_ns, late_one_in);
	paged_exit(&machine.stack);

	pmm_estimator_read(&machine.estimator, PMM_TOTAL, &machine.evidence);
	pmm_bounds(&machine.evidence, machine.rows);
	for (u32 size = PAGES / 4; size < PAGES * 5 / 4; size++) {
		const struct pmm_row *row = &machine.rows[pmm_bin_of(size)];
		double truth = size >= PAGES ? 0 :
			       loop	     ? 1 :
					       1 - (double)size / PAGES;

		truth *= (double)machine.touches;
		assert_true(row->lower <= truth &&
			    truth <= row->upper[PMM_ALL]);
		sum += fabs(row->misses - truth) / machine.touches;
	}
	assert_true(machine.spent_ns <= machine.now_ns * 105 / 10000);
	return sum / PAGES;
}

static void guessed_order_biases_neither_loops_nor_chance(void **state)
{
	for (int loop = 0; loop <= 1; loop++) {
		assert_float_equal(run(loop, 10000, 0), 0, 0.005);
		assert_false(machine.estimator.schedule.bursting);
	}
}

static void bursts_find_the_curve_on_a_fraction_of_the_scans(void **state)
{
	for (int loop = 0; loop <= 1; loop++) {
		assert_float_equal(run(loop, 200000, 0), 0, 0.015);
		assert_true(machine.estimator.schedule.bursting);
		/* A tenth of the pages take 3.2 ms. */
		assert_in_range(machine.estimator.schedule.tick_ns, 2 * PMM_MS,
				5 * PMM_MS);
	}
}

static void late_scans_are_left_out_of_a_burst(void **state)
{
	assert_float_equal(run(true, 200000, 60), 0, 0.03);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(guessed_order_biases_neither_loops_nor_chance),
		cmocka_unit_test(
			bursts_find_the_curve_on_a_fraction_of_the_scans),
		cmocka_unit_test(late_scans_are_left_out_of_a_burst),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
