// SPDX-License-Identifier: GPL-2.0
/* Verdicts on a curve whose bounds are still apart, as any source may give. */
#include "base/numbers.h"
#include "core.h"
#include "history/history.h"
#include "view/advice.h"

/* By the estimate 100 MiB do, and by the upper bound 200: 202 with slack. */
static struct advice judge(uint64_t high, uint64_t max, uint64_t days)
{
	struct pathmm_point points[] = { { .misses = 1e6 },
					 { .size = 100 * MIB },
					 { .size = 200 * MIB } };
	struct pathmm_bound bounds[] = { { .upper = 1e6 },
					 { .upper = 1e6 },
					 {} };
	struct pathmm_curve curve = { .points = points,
				      .bounds = bounds,
				      .count = 3,
				      .bounded = 1,
				      .cpu_ns = NS_PER_S };
	struct pathmm_holdings holdings = { .backed_bytes = 256 * MIB };
	struct pathmm_question question = { .curve = &curve,
					    .holdings = &holdings,
					    .anon_miss_ns = 1e5,
					    .file_miss_ns = 1e5 };
	struct advice_table table = { .slowdown = 0.01, .least_watched_ns = 1 };
	struct advice row = { .high_bytes = high,
			      .max_bytes = max,
			      .used_bytes = 300 * MIB,
			      .watched_ns = days * HISTORY_DAY_NS };

	advice_judge(&table, &row, &question);
	return row;
}

static void a_limit_is_held_against_both_bounds(void **state)
{
	assert_int_equal(judge(90 * MIB, UNLIMITED, 1).verdict, ADVICE_STARVED);
	assert_int_equal(judge(UNLIMITED, 150 * MIB, 1).verdict, ADVICE_TIGHT);
	assert_int_equal(judge(202 * MIB, UNLIMITED, 1).verdict, ADVICE_FITS);
	assert_int_equal(judge(203 * MIB, UNLIMITED, 1).verdict, ADVICE_SAVES);
}

static void a_saving_compares_like_with_like(void **state)
{
	assert_int_equal(judge(500 * MIB, 900 * MIB, 1).saving_bytes,
			 (500 - 202) * MIB);
	assert_int_equal(judge(UNLIMITED, 900 * MIB, 1).saving_bytes,
			 (900 - 264) * MIB);
	assert_int_equal(judge(UNLIMITED, UNLIMITED, 1).saving_bytes,
			 (300 - 202) * MIB);
}

static void wide_bounds_are_never_very_sure(void **state)
{
	assert_int_equal(judge(UNLIMITED, UNLIMITED, 30).confidence,
			 ADVICE_MEDIUM);
	assert_int_equal(judge(UNLIMITED, UNLIMITED, 0).confidence,
			 ADVICE_NONE);
	assert_int_equal(judge(UNLIMITED, UNLIMITED, 0).soft_bytes, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_limit_is_held_against_both_bounds),
		cmocka_unit_test(a_saving_compares_like_with_like),
		cmocka_unit_test(wide_bounds_are_never_very_sure),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
