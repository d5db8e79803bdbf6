// SPDX-License-Identifier: GPL-2.0
/* The decisions of --policy auto. */
#include "core.h"
#include "pager/chooser.h"

static const struct tally thrashing = { 1000, 1000, 1000, { 900, 200 } };
static const struct tally helped = { 250, 1000, 1000, { 900, 200 } };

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
	struct tally epoch = { 500, 1000, 1000, { 900, 200 } };

	chooser_init(&chooser, 2);
	assert_int_equal(judge(epoch, 5), VERDICT_CHANGE);
	assert_int_equal(judge(epoch, 5), VERDICT_REST);
	epoch.real = 210;
	assert_int_equal(judge(epoch, 5), VERDICT_REST);
}

static void scattered_misses_are_left_alone(void **state)
{
	struct tally epoch = thrashing;

	epoch.in_order = 400;
	chooser_init(&chooser, 2);
	assert_int_equal(judge(epoch, 5), VERDICT_REST);
	epoch.in_order = 150;
	assert_int_equal(judge(epoch, 1), VERDICT_REST);
}

static void only_a_steady_lead_brings_a_switch(void **state)
{
	struct tally other = { 250, 1000, 1000, { 20, 200 } };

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
		cmocka_unit_test(scattered_misses_are_left_alone),
		cmocka_unit_test(only_a_steady_lead_brings_a_switch),
	};

	cmocka_set_message_output(CM_OUTPUT_TAP);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
