// SPDX-License-Identifier: GPL-2.0
/* The decisions of --policy auto. */
#include "core.h"
#include "pager/chooser.h"

/* LRU misses a thousand times. */
#define EPOCH(measured, ...)                                                   \
	{                                                                      \
		.real = (measured), .lru = 1000, .candidates = { __VA_ARGS__ } \
	}

static const struct tally thrashing = EPOCH(1000, 900, 200);
static const struct tally helped = EPOCH(250, 900, 200);

static struct chooser chooser;

/* The first verdict that is not to carry on, in so many such epochs. */
static enum verdict judge(struct tally epoch, int epochs)
{
	enum verdict verdict = VERDICT_CARRY_ON;

	while (epochs-- && verdict == VERDICT_CARRY_ON)
		verdict = chooser_judge(&chooser, &epoch);
	return verdict;
}

static void start_following(void)
{
	chooser_init(&chooser, 2);
	assert_int_equal(judge(thrashing, 2), VERDICT_CARRY_ON);
	assert_int_equal(judge(thrashing, 1), VERDICT_CHANGE);
	assert_int_equal(chooser.active, 1);
}

static void what_helps_stays_until_it_is_time_to_measure(void **state)
{
	start_following();
	assert_int_equal(judge(helped, 1000), VERDICT_CARRY_ON);
	assert_int_equal(judge(helped, 1000), VERDICT_CHANGE);
	assert_int_equal(chooser.active, NO_CANDIDATE);
}

static void real_refaults_overrule_the_model(void **state)
{
	start_following();
	assert_int_equal(judge(thrashing, 5), VERDICT_REST);
	assert_int_equal(chooser.active, NO_CANDIDATE);
}

static void a_kernel_that_beats_lru_is_the_one_to_beat(void **state)
{
	struct tally epoch = EPOCH(500, 900, 200);

	chooser_init(&chooser, 2);
	assert_int_equal(judge(epoch, 5), VERDICT_CHANGE);
	assert_int_equal(judge(epoch, 5), VERDICT_REST);
	epoch.real = 210;
	assert_int_equal(judge(epoch, 5), VERDICT_REST);
}

static enum verdict glance(double real, double seen, double in_order)
{
	struct tally so_far = { .real = real,
				.seen = seen,
				.in_order = in_order };

	return chooser_glance(&chooser, &so_far, 16);
}

static void scattered_misses_end_the_watch_early(void **state)
{
	chooser_init(&chooser, 2);
	assert_int_equal(glance(1000, 1000, 100), VERDICT_REST);
	assert_int_equal(glance(1000, 1000, 600), VERDICT_CARRY_ON);
	/* Too few samples, and then too small a part of the misses. */
	assert_int_equal(glance(100, 100, 0), VERDICT_CARRY_ON);
	assert_int_equal(glance(9000, 1000, 0), VERDICT_CARRY_ON);
	start_following();
	assert_int_equal(glance(1000, 1000, 100), VERDICT_CARRY_ON);
}

static void only_a_steady_lead_brings_a_switch(void **state)
{
	struct tally other = EPOCH(250, 20, 200);

	start_following();
	for (int i = 0; i < 20; i++) {
		assert_int_equal(judge(other, 3), VERDICT_CARRY_ON);
		assert_int_equal(judge(helped, 1), VERDICT_CARRY_ON);
	}
	assert_int_equal(judge(other, 10), VERDICT_CHANGE);
	assert_int_equal(chooser.active, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_helps_stays_until_it_is_time_to_measure),
		cmocka_unit_test(real_refaults_overrule_the_model),
		cmocka_unit_test(a_kernel_that_beats_lru_is_the_one_to_beat),
		cmocka_unit_test(scattered_misses_end_the_watch_early),
		cmocka_unit_test(only_a_steady_lead_brings_a_switch),
	};

	cmocka_set_message_output(CM_OUTPUT_TAP);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
