// SPDX-License-Identifier: GPL-2.0
/* Sizes after a late attach, for services whose needs have a closed form. */
#include "core.h"
#include "../estimator/machine.h"

#define MIB_PAGES 256.0
#define DAY 86400.0

static struct machine machine;

static double seconds(void)
{
	return (double)machine.now_ns / 1e9;
}

/* At 100 us a miss. */
static struct pathmm_answer size(enum pmm_span span, double slowdown)
{
	struct pathmm_curve curve = machine_read(&machine, span);
	struct pathmm_question question = { .curve = &curve,
					    .anon_miss_ns = 100e3,
					    .file_miss_ns = 100e3 };
	struct pathmm_answer answer;

	pathmm_size(&question, slowdown, &answer);
	return answer;
}

static u64 soft_mib(enum pmm_span span, double slowdown)
{
	return size(span, slowdown).soft_bytes >> 20;
}

/* Its misses fall in a line from 8000 a second at 64 MiB; 5% is 500. */
static const struct process tail = {
	.groups = { { .pages = 64 * MIB_PAGES, .rate = 250e3 },
		    { .pages = 1024 * MIB_PAGES, .rate = 8000 } },
	.count = 2,
};

static const struct site emulated = {
	.allowance_ppm = 10000, .check_ns = 3000, .cpus = 1, .seed = 1
};

static void the_truth_is_the_closed_form(void **state)
{
	assert_float_equal(process_needs(&tail, 500) / MIB_PAGES, 1024, 1);
	assert_float_equal(process_misses(&tail, 576 * MIB_PAGES), 4000, 4);
}

static void a_long_tail_is_never_undersized_and_ends_close(void **state)
{
	machine_attach(&machine, &tail, &emulated);
	assert_int_equal(size(PMM_TOTAL, 0.05).doubt, PATHMM_NO_WORK);
	while (seconds() < 150) {
		assert_in_range(soft_mib(PMM_TOTAL, 0.05), 1024, 1120);
		machine_run_round(&machine);
	}
	assert_in_range(soft_mib(PMM_TOTAL, 0.05), 1024, 1054);
	assert_int_equal(size(PMM_TOTAL, 0.05).doubt, PATHMM_SURE);
}

static void memory_not_yet_found_is_priced_by_its_rate(void **state)
{
	struct pathmm_curve curve;

	machine_attach(&machine, &tail, &emulated);
	while (seconds() < 10)
		machine_run_round(&machine);
	curve = machine_read(&machine, PMM_TOTAL);
	assert_true(curve.stack_bytes < 400 << 20);
	assert_float_equal(pathmm_curve_misses(&curve, 576 << 20) / seconds(),
			   4000, 600);
	assert_int_equal(size(PMM_TOTAL, 0.05).doubt, PATHMM_STILL_FINDING);
}

/* Reading 8 GiB back each night is 0.24% of the day. */
static void a_nightly_job_keeps_its_memory_all_day(void **state)
{
	const struct process nightly = {
		.groups = { { .pages = 1024 * MIB_PAGES, .rate = 1e7 },
			    { .pages = 8192 * MIB_PAGES,
			      .rate = 8192 * MIB_PAGES / 14400,
			      .sweeps = true,
			      .start = 0.7 * DAY,
			      .length = 14400 } },
		.count = 2,
		.period = DAY,
	};
	const struct site sparing = { .options = "epoch_ms=60000",
				      .allowance_ppm = 100,
				      .check_ns = 3000,
				      .cpus = 1,
				      .seed = 2 };

	machine_attach(&machine, &nightly, &sparing);
	for (int round = 0; seconds() < 4 * DAY; round++) {
		machine_run_round(&machine);
		if (seconds() < DAY || round % 20)
			continue;
		assert_in_range(soft_mib(PMM_DAY, 0.002), 9216, 9500);
		assert_in_range(soft_mib(PMM_TOTAL, 0.002), 9216, 9500);
		assert_in_range(soft_mib(PMM_WEEK, 0.01), 1024, 1600);
	}
}

/* Its rate falls while its pages are being found, as others are attached. */
static void one_of_a_crowd_is_sized_within_a_tenth(void **state)
{
	const struct process small = {
		.groups = { { .pages = 32.5 * MIB_PAGES, .rate = 1000 } },
		.count = 1,
	};

	for (u64 seed = 1; seed <= 10; seed++) {
		struct site site = emulated;

		site.seed = seed;
		site.cpus = 0.005;
		machine_attach(&machine, &small, &site);
		while (seconds() < 120) {
			if (seconds() > (double)seed)
				machine.site.allowance_ppm = 100;
			machine_run_round(&machine);
			assert_in_range(size(PMM_TOTAL, 0.05).used_bytes >> 10,
					33280, 33280 * 11 / 10);
		}
		assert_in_range(size(PMM_TOTAL, 0.05).unused_bytes, 0, 1 << 18);
	}
}

static const struct process sparse = {
	.groups = { { .pages = 14 * MIB_PAGES, .rate = 50e3 },
		    { .pages = 400 * MIB_PAGES } },
	.count = 2,
};

static void idle_memory_goes_though_some_is_fleeting(void **state)
{
	struct site site = emulated;

	site.cpus = 0.02;
	site.fleeting = 4 * MIB_PAGES;
	machine_attach(&machine, &sparse, &site);
	while (seconds() < 60)
		machine_run_round(&machine);
	assert_in_range(soft_mib(PMM_TOTAL, 0.05), 18, 24);
}

/* Its stack shrinks, since one sample of it more or less is a large part. */
static void idle_memory_goes_though_the_rate_falls(void **state)
{
	for (u64 seed = 1; seed <= 10; seed++) {
		struct site site = { .allowance_ppm = 10000,
				     .check_ns = 1000,
				     .cpus = 0.02,
				     .scattered = true,
				     .seed = seed };

		machine_attach(&machine, &sparse, &site);
		while (seconds() < 60) {
			if (seconds() > 5)
				machine.site.check_ns = 4000;
			machine_run_round(&machine);
		}
		assert_in_range(soft_mib(PMM_TOTAL, 0.05), 14, 30);
	}
}

/* 1000 workers each loop over 32 pages, which is far less than a sample's run. */
static void small_groups_of_many_workers_add_up(void **state)
{
	const struct process forked = {
		.groups = { { .pages = 32000,
			      .rate = 1e6,
			      .sweeps = true,
			      .area = 1 },
			    { .pages = 4e6, .area = 1 } },
		.count = 2,
		.areas[1].copies = 1000,
	};

	for (u64 seed = 1; seed <= 5; seed++) {
		struct site site = emulated;

		site.seed = seed;
		machine_attach(&machine, &forked, &site);
		while (seconds() < 60)
			machine_run_round(&machine);
		assert_in_range(soft_mib(PMM_TOTAL, 0.05), 125, 2 * 125);
	}
}

/* 64 MiB of heap, and 256 MiB of a file that is read in order every 33 s. */
static const struct process reader = {
	.groups = { { .pages = 64 * MIB_PAGES, .rate = 250e3 },
		    { .pages = 256 * MIB_PAGES,
		      .rate = 2000,
		      .sweeps = true,
		      .area = 1 } },
	.count = 2,
	.areas[1].backing = READ_FILE,
};

static void without_swap_the_cache_is_sized_alone(void **state)
{
	struct pathmm_question question = { .file_miss_ns = 100e3 };
	struct pathmm_holdings holdings;
	struct pathmm_answer answer;
	struct pathmm_curve curve;

	machine_attach(&machine, &reader, &emulated);
	while (seconds() < 100)
		machine_run_round(&machine);
	curve = machine_read(&machine, PMM_TOTAL);
	holdings = machine_holdings(&machine, PATHMM_NO_SWAP_DEVICE);
	question.curve = &curve;
	question.holdings = &holdings;
	pathmm_size(&question, 0.05, &answer);
	assert_int_equal(answer.staying_bytes >> 20, 64);
	assert_in_range(answer.used_bytes >> 20, 256, 256 * 1.03);
}

/* Between two reads of a page, it writes more than any limit could hold. */
static void a_file_in_use_outlasts_a_fast_stream(void **state)
{
	struct process logging = reader;

	logging.stream.rate = 100e3;
	machine_attach(&machine, &logging, &emulated);
	while (seconds() < 600) {
		machine_run_round(&machine);
		assert_true(soft_mib(PMM_TOTAL, 0.05) >= 320);
	}
	assert_in_range(soft_mib(PMM_TOTAL, 0.05), 320, 320 * 1.15);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(idle_memory_goes_though_some_is_fleeting),
		cmocka_unit_test(idle_memory_goes_though_the_rate_falls),
		cmocka_unit_test(one_of_a_crowd_is_sized_within_a_tenth),
		cmocka_unit_test(the_truth_is_the_closed_form),
		cmocka_unit_test(
			a_long_tail_is_never_undersized_and_ends_close),
		cmocka_unit_test(memory_not_yet_found_is_priced_by_its_rate),
		cmocka_unit_test(a_nightly_job_keeps_its_memory_all_day),
		cmocka_unit_test(small_groups_of_many_workers_add_up),
		cmocka_unit_test(without_swap_the_cache_is_sized_alone),
		cmocka_unit_test(a_file_in_use_outlasts_a_fast_stream),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
