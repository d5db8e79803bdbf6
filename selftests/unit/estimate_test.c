// SPDX-License-Identifier: GPL-2.0
/*
 * Ordering, bursts and the governor, on a model machine: pages are touched at
 * a known rate, and seen only as accessed bits at the scans.
 */
#include "core.h"
#include "core/burst.h"
#include "core/order.h"

#define SAMPLES 128
#define MS 1000000ULL

static struct machine {
	struct paged_stack stack;
	struct pmm_order order;
	struct pmm_burst burst;
	struct pmm_curve curve;
	bool loop;
	u64 seed;
	u64 touches;
} machine;

static void boot(bool loop)
{
	memset(&machine, 0, sizeof(machine));
	paged_init(&machine.stack, SAMPLES, 0);
	machine.loop = loop;
	machine.seed = 1;
}

/* The loop's order is not that of the addresses. Returns the pages found. */
static u32 run_and_scan(u64 touches)
{
	bool accessed[SAMPLES] = {};
	u32 found[SAMPLES], count = 0;

	for (; touches; touches--, machine.touches++)
		accessed[machine.loop ? machine.touches * 37 % SAMPLES :
					random_below(&machine.seed, SAMPLES)] =
			true;
	for (u32 page = 0; page < SAMPLES; page++) {
		if (!accessed[page])
			continue;
		machine.order.slots[count] = machine.stack.slots[page];
		found[count++] = page;
	}
	pmm_order_guess(&machine.order, count, &machine.stack.core);
	for (u32 i = 0; i < count; i++) {
		struct pmm_reuse reuse =
			paged_touch(&machine.stack,
				    found[machine.order.sequence[i]]);

		if (machine.burst.phase == PMM_BURST_OFF)
			pmm_curve_count(&machine.curve, reuse, PMM_ANON);
		else
			pmm_burst_count(&machine.burst, reuse, PMM_ANON);
	}
	return count;
}

/* From a quarter of the footprint to 1.25 times it. */
static void assert_mean_error_below(double limit)
{
	double sum = 0;

	pmm_curve_accumulate(&machine.curve);
	for (u32 size = SAMPLES / 4; size < SAMPLES * 5 / 4; size++) {
		double truth = machine.loop ? 1 : 1 - (double)size / SAMPLES;
		double error = machine.curve.reuses[pmm_curve_bin(size + 1)][0];

		error = error / machine.touches - (size < SAMPLES ? truth : 0);
		sum += error < 0 ? -error : error;
	}
	assert_float_equal(sum / SAMPLES, 0, limit);
	paged_exit(&machine.stack);
}

static void guessed_order_biases_neither_loops_nor_chance(void **state)
{
	for (int loop = 0; loop <= 1; loop++) {
		boot(loop);
		for (int scan = 0; scan < 10000; scan++)
			run_and_scan(20 + random_below(&machine.seed, 10));
		assert_mean_error_below(0.005);
	}
}

/* Four touches a millisecond; a 4 ms tick is wanted, and 40 ms affordable. */
static void bursts_find_the_curve_on_a_tenth_of_the_scans(void **state)
{
	for (int loop = 0; loop <= 1; loop++) {
		u64 scans = 0;

		boot(loop);
		pmm_burst_start(&machine.burst, run_and_scan(1000));
		machine.touches = 0;
		for (int cycles = 0; cycles < 300; scans++) {
			u64 ms = machine.burst.phase == PMM_BURST_REST ?
					 machine.burst.rest_ns / MS :
					 4;
			struct pmm_scan_report scan = {
				.wall_ns = ms * MS,
				.touched = run_and_scan(4 * ms),
			};

			if (!pmm_burst_advance(&machine.burst, &scan, 0))
				continue;
			pmm_burst_finish(&machine.burst, &machine.curve, 4 * MS,
					 40 * MS);
			cycles++;
		}
		assert_in_range(machine.touches / 4 / scans, 40, 48);
		assert_mean_error_below(0.01);
	}
}

/* One scan in forty comes after the whole loop has gone by. */
static void late_scans_are_left_out_of_a_burst(void **state)
{
	boot(true);
	pmm_burst_start(&machine.burst, run_and_scan(1000));
	machine.touches = 0;
	for (int cycles = 0; cycles < 300;) {
		bool late = !random_below(&machine.seed, 40);
		u64 ms = late || machine.burst.phase == PMM_BURST_REST ? 100 :
									 4;
		struct pmm_scan_report scan = { .wall_ns = ms * MS };

		if (late)
			pmm_burst_stumble(&machine.burst, SAMPLES);
		scan.touched = run_and_scan(4 * ms);
		if (!pmm_burst_advance(&machine.burst, &scan, 0))
			continue;
		pmm_burst_finish(&machine.burst, &machine.curve, 4 * MS,
				 8 * MS);
		cycles++;
	}
	assert_mean_error_below(0.02);
}

/**
 * struct site - a workload and a machine, for the governor
 * @pages: touched in a loop
 * @hot: further pages that every scan finds touched
 * @pages_per_ms: of the loop
 * @scan_ns: the fixed cost of a scan; each touched sample adds a hundredth
 */
struct site {
	u64 pages;
	u64 hot;
	u64 pages_per_ms;
	u64 scan_ns;
};

/* Returns the active samples after 20 s at a budget of 1%. */
static u64 settle(struct pmm_governor *governor, struct site site)
{
	int shift = pmm_log2(site.pages / 256);

	pmm_governor_init(governor);
	for (u64 now = 0; now < 20000 * MS; now += governor->tick_ns) {
		u64 fresh = site.pages_per_ms * governor->tick_ns / MS;
		struct pmm_scan_report scan = {
			.wall_ns = governor->tick_ns,
			.touched = (site.hot + pmm_min(fresh, site.pages)) >>
				   shift,
			.repeated = fresh < site.pages ? site.hot >> shift :
							 site.pages >> shift,
		};
		u64 active = (site.pages + site.hot) >> shift;
		struct pmm_leeway leeway = { active, active,	    shift,
					     true,   active < 8192, true };

		scan.cost_ns = site.scan_ns * (100 + scan.touched) / 100;
		if (pmm_governor_observe(governor, &scan, 10000))
			shift += pmm_governor_decide(governor, &leeway);
	}
	return (site.pages + site.hot) >> shift;
}

static void a_cheap_machine_gets_samples_up_to_the_cap(void **state)
{
	struct pmm_governor governor;

	assert_int_equal(settle(&governor,
				(struct site){ 1 << 20, 0, 2000, 5000 }),
			 8192);
	assert_false(governor.bursting);
	assert_true(governor.tick_ns >= governor.affordable_ns);
}

static void a_dear_machine_gives_up_samples_then_bursts(void **state)
{
	struct pmm_governor governor;

	assert_int_equal(settle(&governor,
				(struct site){ 8192, 0, 250, 200000 }),
			 128);
	assert_true(governor.bursting);
	assert_in_range(governor.tick_ns, 3 * MS, 5 * MS);
}

static void a_hot_set_does_not_cost_the_samples_for_good(void **state)
{
	struct pmm_governor governor;

	assert_true(settle(&governor,
			   (struct site){ 65536, 65536, 50, 50000 }) >= 512);
	assert_false(governor.bursting);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(guessed_order_biases_neither_loops_nor_chance),
		cmocka_unit_test(bursts_find_the_curve_on_a_tenth_of_the_scans),
		cmocka_unit_test(late_scans_are_left_out_of_a_burst),
		cmocka_unit_test(a_cheap_machine_gets_samples_up_to_the_cap),
		cmocka_unit_test(a_dear_machine_gives_up_samples_then_bursts),
		cmocka_unit_test(a_hot_set_does_not_cost_the_samples_for_good),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
