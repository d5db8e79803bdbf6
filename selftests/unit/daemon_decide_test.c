// SPDX-License-Identifier: GPL-2.0
/* The promise, the horizon and the history, against closed forms. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <cmocka.h>

#include "daemon/decide/decide.h"
#include "base/numbers.h"

#define PAGE 4096
#define assert_mib(bytes, mib, error) \
	assert_float_equal((double)(bytes) / MIB, mib, error)

/* One busy CPU that loops over a part of its memory. */
struct service {
	struct policy policy;
	struct pathmm_point points[3];
	struct pathmm_bound bounds[3];
	struct pathmm_curve curve;
	struct observation seen;
	struct tenant tenant;
};

static void loop_over(struct service *s, uint64_t mib)
{
	s->points[0] = (struct pathmm_point){ .misses = 1e6, .anon = 1e6 };
	s->points[1] = (struct pathmm_point){ .size = mib * MIB - PAGE,
					      .misses = 1e6,
					      .anon = 1e6 };
	s->points[2] = (struct pathmm_point){ .size = mib * MIB };
	s->bounds[0] = (struct pathmm_bound){ .lower = 1e6, .upper = 1e6 };
	s->bounds[1] = s->bounds[0];
	s->curve = (struct pathmm_curve){ .points = s->points,
					  .bounds = s->bounds,
					  .count = 3,
					  .bounded = 1,
					  .page_bytes = PAGE,
					  .window_ns = NS_PER_S,
					  .cpu_ns = NS_PER_S,
					  .references = 1000,
					  .stack_bytes = mib * MIB,
					  .active_bytes = mib * MIB };
}

/* It holds 432 MiB and uses 32, and may lose 2% at 100 us a page. */
static void start(struct service *s)
{
	*s = (struct service){
		.policy = { .goal = ALLOC_RIGHTSIZE,
			    .slowdown = 0.02,
			    .miss_ns = 100000,
			    .interval_ns = NS_PER_S,
			    .page_bytes = PAGE,
			    .acting = true },
		.seen = { .curve = &s->curve,
			  .day = &s->curve,
			  .recalled = true,
			  .sample = { .current = 432 * MIB,
				      .max = UNLIMITED,
				      .has_pressure = true } },
		.tenant = { .policy = &s->policy,
			    .seen = &s->seen,
			    .terms = { .max = UNLIMITED, .weight = 1 },
			    .original = UNLIMITED,
			    .limit = UNLIMITED },
	};
	loop_over(s, 32);
}

static void tick(struct service *s)
{
	struct sample *sample = &s->seen.sample;

	sample->time_ns += NS_PER_S;
	sample->cpu_ns += NS_PER_S;
	sample->user_ns = sample->cpu_ns;
	sample->anon = sample->current;
	sample->high = s->tenant.limit;
	s->seen.date_ns += NS_PER_S;
	s->seen.day_ns = sample->time_ns;
}

static void run(struct service *s, int seconds)
{
	struct sample *sample = &s->seen.sample;
	struct tenant *tenant = &s->tenant;

	while (seconds--) {
		tick(s);
		decide_epoch(&tenant, 1, NULL);
		sample->reclaimed += tenant->take / PAGE;
		sample->current -= tenant->take / PAGE * PAGE;
		sample->swapped += tenant->take / PAGE * PAGE;
		tenant->take = 0;
	}
}

static void read_back(struct service *s, uint64_t bytes)
{
	s->seen.sample.refaults += bytes / PAGE;
	s->seen.sample.current += bytes;
	s->seen.sample.swapped -= bytes;
}

static void takes_no_faster_than_the_allowance_pays(void **state)
{
	struct service s;

	start(&s);
	run(&s, 101);
	assert_mib(s.seen.sample.swapped, 100 * 200.0 / 256 - 2, 1);
	assert_int_equal(s.tenant.limit, UNLIMITED);
	tenant_free(&s.tenant);
}

static void pages_read_back_are_paid_for_without_any_pressure(void **state)
{
	struct service s;

	start(&s);
	run(&s, 101);
	read_back(&s, 64 * MIB);
	run(&s, 60);
	assert_float_equal(s.tenant.account.paid / 1e9, 64 * 256 * 100e-6,
			   0.001);
	assert_mib(s.seen.sample.swapped, 12, 1);
	tenant_free(&s.tenant);
}

static void what_it_never_took_costs_nothing(void **state)
{
	struct service s;

	start(&s);
	loop_over(&s, 432);
	run(&s, 10);
	s.seen.sample.refaults += 100000;
	run(&s, 1);
	assert_true(s.tenant.account.paid == 0);
	tenant_free(&s.tenant);
}

static void a_dearer_miss_slows_the_taking(void **state)
{
	struct service s;

	start(&s);
	s.seen.past.present.miss_ns = 1000000;
	run(&s, 1001);
	assert_mib(s.seen.sample.swapped, 1000 * 20.0 / 256 - 2, 1);
	tenant_free(&s.tenant);
}

static void zram_is_ten_times_faster(void **state)
{
	struct service s;

	start(&s);
	s.seen.only_zram = true;
	run(&s, 21);
	assert_mib(s.seen.sample.swapped, 20 * 2000.0 / 256 - 2, 1);
	tenant_free(&s.tenant);
}

static void zswap_is_cheap_as_far_as_it_holds_the_pages(void **state)
{
	struct service s;

	start(&s);
	for (int i = 0; i < 101; i++) {
		s.seen.sample.zswapped = s.seen.sample.swapped / 2;
		run(&s, 1);
	}
	assert_mib(s.seen.sample.swapped, 2 / 55e-6 / 256 - 2, 2);
	tenant_free(&s.tenant);
}

/* All 432 MiB cost 11 s, and two epochs 2 s more, which 650 s earn. */
static void a_limit_waits_until_its_worst_is_paid_for(void **state)
{
	struct service s;

	start(&s);
	run(&s, 640);
	assert_int_equal(s.tenant.limit, UNLIMITED);
	run(&s, 30);
	assert_mib(s.tenant.limit, 33, 1);
	tenant_free(&s.tenant);
}

static void a_horizon_frees_at_once_and_harm_lifts_the_limit(void **state)
{
	struct service s;

	start(&s);
	s.policy.horizon_ns = 30 * NS_PER_S;
	run(&s, 25);
	assert_true(s.seen.sample.swapped < 20 * MIB);
	run(&s, 20);
	assert_mib(s.tenant.limit, 33, 1);

	s.seen.sample.refaults += 5000;
	s.seen.sample.reclaimed += 5000;
	run(&s, 1);
	assert_int_equal(s.tenant.limit, UNLIMITED);
	/* Half a second is repaid in 25. */
	run(&s, 22);
	assert_int_equal(s.tenant.limit, UNLIMITED);
	run(&s, 5);
	assert_mib(s.tenant.limit, 33, 1);
	tenant_free(&s.tenant);
}

static void a_job_is_remembered_across_a_restart(void **state)
{
	struct service first, second;

	start(&first);
	loop_over(&first, 200);
	run(&first, 1);
	run(&first, 1);
	loop_over(&first, 32);
	run(&first, 1000);
	assert_mib(first.seen.sample.current, 203, 4);

	start(&second);
	second.policy.horizon_ns = 900 * NS_PER_S;
	second.seen.date_ns = first.seen.date_ns;
	history_sum(&first.tenant.needs.fresh, 0, &second.seen.past);
	run(&second, 15);
	assert_mib(second.seen.sample.current, 203, 4);
	/* Beyond the horizon it is forgotten. */
	run(&second, 1500);
	assert_mib(second.seen.sample.current, 33, 1);
	tenant_free(&first.tenant);
	tenant_free(&second.tenant);
}

/* Both use 32 MiB now; @a once used 200. */
static void divide(struct service *a, struct service *b, uint64_t zram_bytes)
{
	struct tenant *tenants[] = { &a->tenant, &b->tenant };
	struct division division = { .room = UNLIMITED };

	start(a);
	start(b);
	a->policy.goal = ALLOC_THROUGHPUT;
	a->policy.budget = 256 * MIB;
	a->seen.zram_bytes = zram_bytes;
	b->tenant.policy = &a->policy;
	for (int epoch = 0; epoch < 40; epoch++) {
		loop_over(a, epoch < 3 ? 200 : 32);
		a->seen.sample.current = 32 * MIB;
		b->seen.sample.current = min_u64(b->tenant.limit, 200 * MIB);
		tick(a);
		tick(b);
		decide_epoch(tenants, 2, &division);
	}
	tenant_free(&a->tenant);
	tenant_free(&b->tenant);
}

static void spare_budget_goes_to_a_remembered_need(void **state)
{
	struct service a, b;

	divide(&a, &b, 0);
	assert_mib(a.tenant.recommended, 202, 3);
}

static void zram_counts_against_the_budget(void **state)
{
	struct service a, b;

	divide(&a, &b, 56 * MIB);
	assert_mib(a.tenant.recommended + b.tenant.recommended, 199, 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(takes_no_faster_than_the_allowance_pays),
		cmocka_unit_test(
			pages_read_back_are_paid_for_without_any_pressure),
		cmocka_unit_test(what_it_never_took_costs_nothing),
		cmocka_unit_test(a_dearer_miss_slows_the_taking),
		cmocka_unit_test(zram_is_ten_times_faster),
		cmocka_unit_test(zswap_is_cheap_as_far_as_it_holds_the_pages),
		cmocka_unit_test(a_limit_waits_until_its_worst_is_paid_for),
		cmocka_unit_test(
			a_horizon_frees_at_once_and_harm_lifts_the_limit),
		cmocka_unit_test(a_job_is_remembered_across_a_restart),
		cmocka_unit_test(spare_budget_goes_to_a_remembered_need),
		cmocka_unit_test(zram_counts_against_the_budget),
	};

	cmocka_set_message_output(CM_OUTPUT_TAP);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
