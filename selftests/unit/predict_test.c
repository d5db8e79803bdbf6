// SPDX-License-Identifier: GPL-2.0
/* The lifetime predictors, on sequences worked out from the paper's rules. */
#include "core.h"
#include "core/predict.h"

#define NONE PMM_NO_PREDICTION

struct lifetime {
	u32 length;
	/* From its end to the next fault. */
	u32 gap;
	/* At that fault. */
	u32 prediction;
};

/* @lives ends with one of no gap. The clock wraps on the way. */
static void assert_predictions(const struct pmm_predictor *predictor,
			       const struct lifetime *lives)
{
	struct pmm_lifetime life = { 0 };
	u32 now = -150;

	assert_int_equal(pmm_predict_fault(predictor, &life, now), NONE);
	for (; lives->gap; lives++) {
		pmm_predict_use(&life, now + lives->length);
		now += lives->length + lives->gap;
		assert_int_equal(pmm_predict_fault(predictor, &life, now),
				 lives->prediction);
	}
}

static void static_adds_its_constant(void **state)
{
	static const struct lifetime lives[] = {
		{ 20, 100, 15 }, { 70, 9, 65 }, { 3, 100, 0 }, { 0 }
	};
	struct pmm_predictor predictor;

	pmm_predictor_init(&predictor, PMM_PREDICT_STATIC);
	predictor.margin = -5;
	assert_predictions(&predictor, lives);
}

static void dynamic_has_three_states(void **state)
{
	static const struct lifetime lives[] = {
		{ 20, 100, NONE }, /* No difference yet. */
		{ 25, 100, NONE }, /* Transient. */
		{ 35, 100, 45 }, /* Predicting, at the threshold. */
		{ 33, 100, 35 }, /* The difference has no sign. */
		{ 44, 100, NONE }, /* Transient. */
		{ 44, 100, 44 }, /* Predicting. */
		{ 90, 100, NONE }, /* Transient. */
		{ 10, 100, NONE }, /* Initial. */
		{ 10, 100, NONE }, /* Transient. */
		{ 10, 100, 10 }, /* Predicting. */
		{ 0 }
	};
	struct pmm_predictor predictor;

	pmm_predictor_init(&predictor, PMM_PREDICT_DYNAMIC);
	predictor.threshold = 10;
	assert_predictions(&predictor, lives);
}

static void tuned_predicts_at_the_second_fault(void **state)
{
	static const struct lifetime lives[] = {
		{ 4, 100, 11 }, /* The change is from 0, and the margin is 3. */
		{ 4, 100, 7 }, /* Steady. */
		{ 90, 100, NONE }, /* Beyond the threshold. */
		{ 95, 100, 103 }, /* One steady lifetime is enough. */
		{ 0 }
	};
	struct pmm_predictor predictor;

	pmm_predictor_init(&predictor, PMM_PREDICT_TUNED);
	predictor.margin = 3;
	assert_predictions(&predictor, lives);
}

static void approx_averages_the_time_between_faults(void **state)
{
	static const struct lifetime lives[] = {
		{ 1, 99, 100 }, { 150, 50, 150 }, { 0, 50, 100 }, { 0 }
	};
	struct pmm_predictor predictor;

	pmm_predictor_init(&predictor, PMM_PREDICT_APPROX);
	assert_predictions(&predictor, lives);
}

static void report(struct pmm_predictor *predictor, u32 one_wrong_in)
{
	for (u32 i = 1; i <= 2000; i++)
		pmm_predict_outcome(predictor, i % one_wrong_in);
}

static void only_the_tuned_threshold_follows_outcomes(void **state)
{
	struct pmm_predictor tuned, fixed;

	pmm_predictor_init(&fixed, PMM_PREDICT_DYNAMIC);
	report(&fixed, 2);
	assert_int_equal(fixed.threshold, 64);
	assert_int_equal(fixed.wrong, 1000);

	pmm_predictor_init(&tuned, PMM_PREDICT_TUNED);
	report(&tuned, 2);
	assert_int_equal(tuned.threshold, 0);
	assert_false(pmm_predictor_trusted(&tuned));
	report(&tuned, 20);
	assert_in_range(tuned.threshold, 1000, PMM_MAX_LIFETIME);
	assert_true(pmm_predictor_trusted(&tuned));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(static_adds_its_constant),
		cmocka_unit_test(dynamic_has_three_states),
		cmocka_unit_test(tuned_predicts_at_the_second_fault),
		cmocka_unit_test(approx_averages_the_time_between_faults),
		cmocka_unit_test(only_the_tuned_threshold_follows_outcomes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
