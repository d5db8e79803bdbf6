// SPDX-License-Identifier: GPL-2.0
/* Merging and thinning, against closed forms and through the real estimator. */
#include <math.h>

#include "core.h"
#include "../estimator/machine.h"
#include "../history/made_up.h"

#define MINUTE HISTORY_MINUTE_NS
#define HOUR HISTORY_HOUR_NS
#define DAY HISTORY_DAY_NS
#define MIB_PAGES 256.0

static struct history history;

static int forget(void **state)
{
	history_clear(&history);
	history = (struct history){};
	return 0;
}

static uint64_t used_mib(uint64_t since_ns, double slowdown)
{
	return made_up_size(&history, since_ns, slowdown).used_bytes / MIB;
}

/* By the windows alone, as if the long curve had averaged everything away. */
static uint64_t burst_mib(void)
{
	history.periods->span_ns = DAY;
	return used_mib(0, 0.05);
}

static uint64_t watched(void)
{
	struct history_period sum;

	history_sum(&history, 0, &sum);
	return sum.watched_ns;
}

static void a_line_is_sized_at_any_slowdown(void **state)
{
	const struct made_up tail = { .hot_mib = 64,
				      .tail_mib = 1024,
				      .tail_rate = 8000,
				      .span_ns = DAY };

	made_up_add(&history, NEW_YEAR_NS, MINUTE, &tail);
	for (int percent = 0; percent <= 60; percent++) {
		/* 1% is 100 misses a second, and a rung is up to 15% lower. */
		double spared = 1024 * percent * 100 / 8000.0;

		assert_in_range(used_mib(0, percent / 100.0), 1088 - spared,
				1088 + 8 - spared / 1.16);
	}
}

static void one_job_outlasts_a_month_of_thinning(void **state)
{
	const struct made_up calm = { .hot_mib = 32,
				      .anon_mib = 16,
				      .span_ns = DAY };
	const struct made_up job = { .hot_mib = 432, .anon_mib = 316 };
	uint64_t job_ns = NEW_YEAR_NS + 3 * HOUR + 7 * MINUTE;
	uint64_t now_ns = job_ns;
	struct pathmm_answer answer;

	made_up_add(&history, job_ns, 8 * NS_PER_S, &job);
	while (now_ns < job_ns + 35 * DAY) {
		made_up_add(&history, now_ns += 5 * MINUTE, 5 * MINUTE, &calm);
		assert_in_range(history.count, 1, 216);
	}
	answer = made_up_size(&history, 0, 0.05);
	assert_int_equal(answer.used_bytes, 432 * MIB);
	assert_int_equal(answer.peak_bytes, 316 * MIB);
	assert_int_equal(answer.span_ns, 35 * DAY + 8 * NS_PER_S);
	assert_int_equal(used_mib(job_ns + 6 * HOUR, 0.05), 32);

	while (now_ns < job_ns + 36 * DAY)
		made_up_add(&history, now_ns += 5 * MINUTE, 5 * MINUTE, &calm);
	assert_int_equal(used_mib(0, 0.05), 32);
}

/* Whatever the order of needs, no later sum forgets one. */
static void a_sum_covers_every_reading_after_its_start(void **state)
{
	enum {
		READINGS = 1500
	};
	static uint64_t times[READINGS], needs[READINGS];
	uint64_t now_ns = NEW_YEAR_NS, span_ns = 0, most = 0;
	u64 dice = 7;

	for (int i = 0; i < READINGS; i++) {
		uint64_t step_ns = 1 + (uint64_t)(chance(&dice) * 40 * MINUTE);

		span_ns = chance(&dice) < 0.05 ? step_ns : span_ns + step_ns;
		times[i] = now_ns += step_ns;
		needs[i] = 1 + (uint64_t)(chance(&dice) * (READINGS - i));
		made_up_add(&history, now_ns, MINUTE,
			    &(struct made_up){ .hot_mib = needs[i],
					       .span_ns = span_ns });
	}
	for (int i = READINGS - 1; i >= 0; i--) {
		most = max_u64(most, needs[i]);
		if (i % 25 == 0)
			assert_true(used_mib(times[i] - 1, 0.02) >= most);
	}
	assert_int_equal(used_mib(0, 0.02), most);
}

static void peaks_come_back_as_the_sizer_saw_them(void **state)
{
	struct pathmm_point points[] = { { .misses = 1e9 },
					 { .size = 64 * MIB } };
	struct pathmm_bound bounds[] = { { 1e9, 1e9, 1e9 }, {} };
	struct pathmm_curve curve = { .points = points,
				      .bounds = bounds,
				      .count = 2,
				      .bounded = 1,
				      .window_ns = HOUR,
				      .cpu_ns = HOUR,
				      .stack_bytes = 64 * MIB };
	u64 dice = 1;

	for (int i = 0; i < 500; i++, forget(NULL)) {
		struct pathmm_holdings held = { .swap = i % 2 };
		struct pathmm_question question = { .curve = &curve,
						    .holdings = &held,
						    .anon_miss_ns = 1e5,
						    .file_miss_ns = 1e5 };
		uint64_t *const sizes[] = {
			&curve.uncovered_bytes,	   &curve.unseen_bytes,
			&curve.peak_anon_bytes,	   &curve.peak_uncached_bytes,
			&curve.earlier_peak_bytes, &held.backed_bytes,
			&held.cache_bytes,	   &held.slab_bytes,
			&held.kernel_bytes,	   &held.likely_peak_bytes,
			&held.peak_bound_bytes,
		};
		struct pathmm_answer direct, stored;

		for (size_t j = 0; j < ARRAY_SIZE(sizes); j++)
			*sizes[j] = (uint64_t)exp2(20 + 12 * chance(&dice));
		pathmm_size(&question, 0.02, &direct);
		history_add(&history, NEW_YEAR_NS,
			    &(struct history_reading){ .recent = &curve,
						       .curve = &curve,
						       .holdings = &held,
						       .miss_ns = 1e5 });
		stored = made_up_size(&history, 0, 0.02);
		assert_int_equal(stored.soft_bytes, direct.soft_bytes);
		assert_int_equal(stored.hard_bytes, direct.hard_bytes);
	}
}

static void no_curve_and_no_end_are_doubts(void **state)
{
	struct made_up service = { .hot_mib = 50 };

	assert_int_equal(made_up_size(&history, 0, 0.02).doubt, PATHMM_NO_WORK);
	made_up_add(&history, NEW_YEAR_NS, MINUTE, &service);
	assert_int_equal(made_up_size(&history, 0, 0.02).doubt, PATHMM_NO_WORK);
	service.span_ns = HOUR;
	service.squeezed = true;
	made_up_add(&history, NEW_YEAR_NS + MINUTE, MINUTE, &service);
	assert_int_equal(made_up_size(&history, 0, 0.02).doubt,
			 PATHMM_SQUEEZED);
}

static void time_is_watched_once_whatever_the_clock_does(void **state)
{
	const struct made_up service = { .hot_mib = 50, .span_ns = DAY };

	for (uint64_t s = 0; s <= 100; s++)
		made_up_add(&history, NEW_YEAR_NS + s * NS_PER_S, 8 * NS_PER_S,
			    &service);
	assert_int_equal(watched(), 108 * NS_PER_S);
	made_up_add(&history, NEW_YEAR_NS + HOUR, 8 * NS_PER_S, &service);
	assert_int_equal(watched(), 116 * NS_PER_S);
	made_up_add(&history, 0, 8 * NS_PER_S,
		    &(struct made_up){ .hot_mib = 70 });
	assert_int_equal(watched() / NS_PER_S, 116);
	made_up_add(&history, NEW_YEAR_NS + 3650 * DAY, 8 * NS_PER_S, &service);
	assert_int_equal(used_mib(0, 0.02), 70);
}

static void ever_shorter_lives_stay_bounded(void **state)
{
	for (uint64_t i = 0; i < 700; i++) {
		made_up_add(&history, NEW_YEAR_NS + i * MINUTE, MINUTE,
			    &(struct made_up){ .hot_mib = 1000 - i,
					       .span_ns = HOUR - i });
		assert_in_range(history.count, 1, HISTORY_MAX_PERIODS);
	}
	assert_int_equal(used_mib(0, 0.02), 1000);
}

static struct machine machine;

/* Attaches late and feeds every round. No answer may be below @least_mib. */
static void watch(const struct process *process, double cpus,
		  uint64_t length_ns, uint64_t least_mib)
{
	static struct pathmm_point points[PMM_MAX_ROWS];
	static struct pathmm_bound bounds[PMM_MAX_ROWS];
	uint64_t began_ns = history.read_ns ?: NEW_YEAR_NS, read_ns = 0;

	machine_attach(&machine, process,
		       &(struct site){ .allowance_ppm = 10000,
				       .check_ns = 3000,
				       .cpus = cpus,
				       .seed = 1 });
	while (machine.now_ns < length_ns) {
		struct history_reading reading = { .miss_ns = 100e3 };
		struct pathmm_curve curve, recent;

		machine_run_round(&machine);
		if (!read_ns || machine.now_ns - read_ns > MINUTE) {
			read_ns = machine.now_ns;
			curve = machine_read(&machine, PMM_DAY);
			curve.points =
				memcpy(points, curve.points, sizeof(points));
			curve.bounds =
				memcpy(bounds, curve.bounds, sizeof(bounds));
			reading.curve = &curve;
		}
		recent = machine_read(&machine, PMM_WINDOW);
		reading.recent = &recent;
		history_add(&history, began_ns + machine.now_ns, &reading);
		if (reading.curve)
			assert_true(used_mib(0, 0.05) >= least_mib);
	}
}

/* 400 MiB in ten seconds, every five minutes: 25% of four CPUs, and 0.9% on average. */
static const struct process job_beside_idle = {
	.groups = { { .pages = 32 * MIB_PAGES, .rate = 250e3 },
		    { .pages = 400 * MIB_PAGES,
		      .rate = 40 * MIB_PAGES,
		      .sweeps = true,
		      .start = 20,
		      .length = 10 },
		    { .pages = 300 * MIB_PAGES } },
	.count = 3,
	.period = 300,
};

static void a_rare_job_is_kept_and_idle_memory_is_not(void **state)
{
	struct pathmm_question question = { .anon_miss_ns = 100e3,
					    .file_miss_ns = 100e3 };
	struct pathmm_answer averaged;
	struct pathmm_curve curve;

	watch(&job_beside_idle, 4, 25 * MINUTE, 432);
	assert_in_range(used_mib(0, 0.05), 432, 432 * 1.05);
	assert_int_equal(made_up_size(&history, 0, 0.05).doubt, PATHMM_SURE);

	curve = machine_read(&machine, PMM_DAY);
	question.curve = &curve;
	pathmm_size(&question, 0.05, &averaged);
	assert_in_range(averaged.used_bytes / MIB, 32, 216);
}

static void a_long_tail_ends_close_after_each_restart(void **state)
{
	static const struct process tail = {
		.groups = { { .pages = 64 * MIB_PAGES, .rate = 250e3 },
			    { .pages = 1024 * MIB_PAGES, .rate = 8000 },
			    { .pages = 1024 * MIB_PAGES } },
		.count = 3,
	};

	watch(&tail, 1, 6 * MINUTE, 1024);
	assert_in_range(used_mib(0, 0.05), 1024, 1100);
	watch(&tail, 1, 10 * NS_PER_S, 1024);
	watch(&tail, 1, 4 * MINUTE, 1024);
	assert_in_range(used_mib(0, 0.05), 1024, 1100);
}

/* The worst of hundreds of windows must not stand for a load that is steady. */
static void a_zipf_load_is_not_sized_by_its_luck(void **state)
{
	struct process zipf = {};
	double needs_mib;

	for (double last = 1024 * MIB_PAGES; last > 1; last /= 1.5)
		zipf.groups[zipf.count++] =
			(struct group){ .pages = ceil(last / 3),
					.rate = 7e4 / sqrt(last) };
	needs_mib = process_needs(&zipf, 500) / MIB_PAGES;
	watch(&zipf, 1, 30 * MINUTE, (uint64_t)needs_mib);
	assert_in_range(used_mib(0, 0.05), needs_mib, 1.3 * needs_mib);
}

/* At a cliff, a size that is 1% too small misses all of the job. */
static void a_job_fits_however_its_pages_were_sampled(void **state)
{
	struct process job = job_beside_idle;

	for (u64 seed = 1; seed <= 12; seed++, forget(NULL)) {
		job.groups[1].length = (double)(3 * seed);
		job.groups[1].rate = job.groups[1].pages / job.groups[1].length;
		machine_attach(&machine, &job,
			       &(struct site){ .allowance_ppm = 10000,
					       .check_ns = 9000,
					       .cpus = 1,
					       .scattered = true,
					       .seed = seed });
		while (machine.now_ns < 7 * MINUTE) {
			struct pathmm_curve window;

			machine_run_round(&machine);
			window = machine_read(&machine, PMM_WINDOW);
			history_add(&history, NEW_YEAR_NS + machine.now_ns,
				    &(struct history_reading){
					    .recent = &window });
		}
		assert_in_range(burst_mib(), 432, 432 * 1.2);
	}
}

#define TEST(name) cmocka_unit_test_teardown(name, forget)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_line_is_sized_at_any_slowdown),
		TEST(one_job_outlasts_a_month_of_thinning),
		TEST(a_sum_covers_every_reading_after_its_start),
		TEST(peaks_come_back_as_the_sizer_saw_them),
		TEST(no_curve_and_no_end_are_doubts),
		TEST(time_is_watched_once_whatever_the_clock_does),
		TEST(ever_shorter_lives_stay_bounded),
		TEST(a_rare_job_is_kept_and_idle_memory_is_not),
		TEST(a_long_tail_ends_close_after_each_restart),
		TEST(a_zipf_load_is_not_sized_by_its_luck),
		TEST(a_job_fits_however_its_pages_were_sampled),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
