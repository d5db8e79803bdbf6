// SPDX-License-Identifier: GPL-2.0
/* The allocator against closed forms and against trying every split. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <cmocka.h>

#include "allocate/allocate.h"
#include "base/numbers.h"

#define MAX_POINTS 6
#define MAX_TENANTS 200

static struct alloc_point curves[MAX_TENANTS][MAX_POINTS];
static struct alloc_claim claims[MAX_TENANTS];

static struct alloc_claim *reset(size_t i, size_t nr_points)
{
	claims[i] = (struct alloc_claim){ .points = curves[i],
					  .nr_points = nr_points,
					  .max = UNLIMITED,
					  .weight = 1 };
	return &claims[i];
}

static struct alloc_claim *uniform(size_t i, uint64_t mib, double stall)
{
	curves[i][0] = (struct alloc_point){ 0, stall };
	curves[i][1] = (struct alloc_point){ mib * MIB, 0 };
	return reset(i, 2);
}

static struct alloc_claim *loop(size_t i, uint64_t mib, double stall)
{
	curves[i][0] = (struct alloc_point){ mib * MIB - 1, stall };
	curves[i][1] = (struct alloc_point){ mib * MIB, 0 };
	return reset(i, 2);
}

static void divide(enum alloc_goal goal, uint64_t mib, size_t count)
{
	struct alloc_request request = { .goal = goal,
					 .budget = mib * MIB,
					 .target = 0.01,
					 .hysteresis = 0.1 };

	assert_int_equal(allocate(&request, claims, count), 0);
}

#define assert_mib(bytes, mib) assert_float_equal((bytes) / 1048576.0, mib, 0.6)

static void hopeless_loop_earns_nothing(void **state)
{
	for (int goal = ALLOC_THROUGHPUT; goal <= ALLOC_FAIR; goal++) {
		uniform(0, 64, 30);
		loop(1, 200, 50);
		divide(goal, 96, 2);
		assert_mib(claims[0].earned, 64);
		assert_int_equal(claims[1].earned, 0);
	}
}

static void a_higher_priority_keeps_what_it_needs_at_times(void **state)
{
	uniform(0, 16, 30)->remembered = 64 * MIB;
	uniform(1, 200, 30);
	divide(ALLOC_THROUGHPUT, 96, 2);
	assert_mib(claims[0].size, 16);
	claims[0].priority = 1;
	divide(ALLOC_THROUGHPUT, 96, 2);
	assert_mib(claims[0].size, 64);
}

static void finds_the_cliff_that_greedy_misses(void **state)
{
	loop(0, 80, 50);
	uniform(1, 400, 5);
	divide(ALLOC_THROUGHPUT, 96, 2);
	assert_mib(claims[0].earned, 80);
	divide(ALLOC_GREEDY, 96, 2);
	assert_mib(claims[0].earned, 0);
}

static void greedy_follows_the_steeper_slope(void **state)
{
	uniform(0, 72, 30);
	uniform(1, 200, 30);
	divide(ALLOC_GREEDY, 96, 2);
	assert_mib(claims[0].earned, 72);
	assert_mib(claims[1].earned, 24);
}

static void hysteresis_defends_the_holder(void **state)
{
	loop(0, 64, 20)->previous = 64 * MIB;
	loop(1, 64, 30)->previous = 32 * MIB;
	divide(ALLOC_THROUGHPUT, 96, 2);
	assert_mib(claims[0].earned, 64);
	claims[1].weight = 1.3;
	divide(ALLOC_THROUGHPUT, 96, 2);
	assert_mib(claims[1].earned, 64);
}

static void takes_nothing_that_helps_nobody(void **state)
{
	uniform(0, 12, 30)->used = 70 * MIB;
	uniform(1, 12, 30)->used = 12 * MIB;
	claims[1].growing = true;
	divide(ALLOC_THROUGHPUT, 96, 2);
	assert_in_range(claims[0].size, 70 * MIB, 72 * MIB);
	assert_in_range(claims[1].size, 24 * MIB, 26 * MIB);
}

static void a_futile_tenant_is_last_for_spare_memory(void **state)
{
	uniform(0, 12, 30)->used = 70 * MIB;
	uniform(1, 12, 30)->used = 12 * MIB;
	claims[0].growing = true;
	claims[0].futile = true;
	divide(ALLOC_THROUGHPUT, 96, 2);
	/* Each has 13 MiB with its cushion, and 70 are shared one to four. */
	assert_mib(claims[0].size, 27);
	assert_mib(claims[1].size, 69);
}

static void fair_equalises_weighted_stall(void **state)
{
	uniform(0, 64, 1);
	uniform(1, 128, 1);
	divide(ALLOC_FAIR, 96, 2);
	assert_mib(claims[0].earned, 32);
	assert_mib(claims[1].earned, 64);
	/* 2 (1 - a / 64) = 1 - (96 - a) / 128 */
	claims[0].weight = 2;
	divide(ALLOC_FAIR, 96, 2);
	assert_mib(claims[0].earned, 44.8);
}

static void fair_sheds_the_lightest_when_all_would_thrash(void **state)
{
	uniform(0, 64, 50)->weight = 2;
	uniform(1, 128, 50);
	divide(ALLOC_FAIR, 96, 2);
	assert_mib(claims[0].earned, 64);
}

static void shortage_falls_on_the_lowest_priority(void **state)
{
	uniform(0, 20, 50)->min = 4 * MIB;
	uniform(1, 90, 50)->priority = 1;
	divide(ALLOC_THROUGHPUT, 96, 2);
	assert_mib(claims[1].earned, 90);
	assert_mib(claims[0].size, 6);
}

static void rightsize_meets_the_target_within_bounds(void **state)
{
	uniform(0, 100, 0.04);
	loop(1, 50, 3);
	loop(2, 50, 3)->max = 40 * MIB;
	loop(3, 50, 3)->min = 60 * MIB;
	divide(ALLOC_RIGHTSIZE, 0, 4);
	assert_mib(claims[0].size, 75);
	assert_mib(claims[1].size, 50);
	assert_mib(claims[2].size, 0);
	assert_mib(claims[3].size, 60);
}

static uint64_t below(uint64_t bound)
{
	return (uint64_t)lrand48() % bound;
}

/* Slopes, plateaus and cliffs, with corners on whole MiB. */
static void randomise(size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct alloc_claim *claim = reset(i, 1 + below(MAX_POINTS));
		struct alloc_point point = { below(4) * MIB,
					     pow(10, 3 * drand48() - 1.5) };

		for (size_t p = 0; p < claim->nr_points; p++) {
			curves[i][p] = point;
			point.size += (below(2) ? 1 : 1 + below(16)) * MIB;
			point.stall *= below(3) ? drand48() : (double)below(2);
		}
		claim->min = below(3) * MIB;
		claim->max = below(4) ? UNLIMITED :
					claim->min + below(20) * MIB;
		claim->used = below(30) * MIB;
		claim->weight = (double)(1 + below(3));
		claim->growing = below(2);
	}
}

static double weighted(const struct alloc_claim *claim, uint64_t size,
		       bool fixed_work)
{
	double stall = alloc_stall(claim, size);

	return claim->weight * (fixed_work ? stall : stall / (1 + stall));
}

/* The least sum (or worst) of losses over all splits into whole MiB. */
static double best_split(size_t count, size_t mib, bool fixed_work, bool worst)
{
	double *best = calloc(mib + 1, sizeof(*best)), result;

	for (const struct alloc_claim *c = claims; c < claims + count; c++) {
		for (size_t total = mib + 1; total--;) {
			double least = INFINITY;

			for (size_t own = c->min / MIB;
			     own <= total && own <= 90 && own * MIB <= c->max;
			     own++) {
				double a = weighted(c, own * MIB, fixed_work);
				double b = best[total - own];

				least = fmin(least, worst ? fmax(a, b) : a + b);
			}
			best[total] = least;
		}
	}
	result = best[mib];
	free(best);
	return result;
}

static double achieved(size_t count, uint64_t budget, bool fixed_work)
{
	struct alloc_request request = { .budget = budget,
					 .fixed_work = fixed_work };
	double total = 0;

	assert_int_equal(allocate(&request, claims, count), 0);
	for (size_t i = 0; i < count; i++)
		total += weighted(&claims[i], claims[i].earned, fixed_work);
	return total;
}

static void throughput_is_optimal_up_to_its_grid(void **state)
{
	for (long seed = 0; seed < 400; seed++) {
		size_t count, mib;

		srand48(seed);
		count = 1 + below(6);
		mib = 2 * count + below(50);
		randomise(count);
		/* Each tenant may round up by 1/512 of the budget. */
		if (achieved(count, mib * MIB + count * mib * MIB / 400,
			     seed & 1) >
		    best_split(count, mib, seed & 1, false) + 1e-6)
			fail_msg("seed %ld", seed);
	}
}

static void throughput_is_near_optimal_for_many(void **state)
{
	for (long seed = 0; seed < 4; seed++) {
		size_t mib = 300 + 150 * seed;

		srand48(seed);
		randomise(100);
		if (achieved(100, mib * MIB, false) >
		    best_split(100, mib, false, false) * 1.002)
			fail_msg("seed %ld", seed);
	}
}

static void fair_minimises_the_worst_stall(void **state)
{
	for (long seed = 0; seed < 400; seed++) {
		size_t count, mib;
		double worst = 0;

		srand48(seed);
		count = 1 + below(6);
		mib = 2 * count + below(50);
		randomise(count);
		for (size_t i = 0; i < count; i++)
			claims[i].weight = 1;
		divide(ALLOC_FAIR, mib, count);
		for (size_t i = 0; i < count; i++)
			worst = fmax(worst,
				     alloc_stall(&claims[i], claims[i].earned));
		if (worst > best_split(count, mib, true, true) * 1.006 + 1e-4)
			fail_msg("seed %ld", seed);
	}
}

static void every_goal_keeps_bounds_and_budget(void **state)
{
	const enum alloc_goal goals[] = { ALLOC_THROUGHPUT, ALLOC_FAIR,
					  ALLOC_GREEDY };

	for (long seed = 0; seed < 450; seed++) {
		uint64_t mib, total = 0, minima = 0;
		size_t count;

		srand48(seed);
		count = 1 + below(seed % 10 ? 8 : MAX_TENANTS);
		mib = below(20 * count);
		randomise(count);
		for (size_t i = 0; i < count; i++) {
			claims[i].priority = (int)below(2);
			claims[i].previous = below(20) * MIB;
		}
		divide(goals[seed % 3], mib, count);
		for (struct alloc_claim *c = claims; c < claims + count; c++) {
			assert_in_range(c->earned, c->min, c->size);
			assert_true(c->size <= c->max);
			total += c->size;
			minima += c->min;
		}
		assert_true(total <= max_u64(mib * MIB, minima));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(hopeless_loop_earns_nothing),
		cmocka_unit_test(
			a_higher_priority_keeps_what_it_needs_at_times),
		cmocka_unit_test(finds_the_cliff_that_greedy_misses),
		cmocka_unit_test(greedy_follows_the_steeper_slope),
		cmocka_unit_test(hysteresis_defends_the_holder),
		cmocka_unit_test(takes_nothing_that_helps_nobody),
		cmocka_unit_test(a_futile_tenant_is_last_for_spare_memory),
		cmocka_unit_test(fair_equalises_weighted_stall),
		cmocka_unit_test(fair_sheds_the_lightest_when_all_would_thrash),
		cmocka_unit_test(shortage_falls_on_the_lowest_priority),
		cmocka_unit_test(rightsize_meets_the_target_within_bounds),
		cmocka_unit_test(throughput_is_optimal_up_to_its_grid),
		cmocka_unit_test(throughput_is_near_optimal_for_many),
		cmocka_unit_test(fair_minimises_the_worst_stall),
		cmocka_unit_test(every_goal_keeps_bounds_and_budget),
	};

	cmocka_set_message_output(CM_OUTPUT_TAP);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
