// SPDX-License-Identifier: GPL-2.0
/* Curves and their history, against plain counting. */
#include "core.h"
#include "core/curve.h"

static struct pmm_curve sum, epochs[4];

static void rows_count_the_references_that_are_deeper(void **state)
{
	static struct pmm_reuse reuses[3000];
	u64 seed = 3;

	pmm_curve_clear(&sum);
	for (size_t i = 0; i < 3000; i++) {
		reuses[i].distance = random_below(&seed, 1U << (i % 30));
		reuses[i].shift = i % 5;
		pmm_curve_count(&sum, reuses[i], i % 2);
	}
	pmm_curve_accumulate(&sum);
	for (u32 bin = 0; bin < PMM_CURVE_BINS; bin++) {
		u64 size = pmm_curve_size(bin), misses[PMM_KINDS] = {};

		for (size_t i = 0; i < 3000; i++)
			if (reuses[i].distance > size)
				misses[i % 2] += 1 << reuses[i].shift;
		assert_memory_equal(sum.reuses[bin], misses, sizeof(misses));
		assert_in_range(pmm_curve_size(bin + 1), size + 1,
				size + size / 64 + 1);
	}
}

static void the_window_slides_and_nothing_is_lost(void **state)
{
	static struct pmm_history history = { .epochs = epochs,
					      .nr_epochs = 4 };

	for (u32 epoch = 0; epoch < 10; epoch++) {
		pmm_history_advance(&history);
		pmm_curve_count(pmm_history_open(&history),
				(struct pmm_reuse){ 100 - epoch, epoch },
				PMM_ANON);
	}
	pmm_curve_clear(&sum);
	pmm_history_sum(&history, &sum);
	pmm_curve_accumulate(&sum);
	assert_int_equal(sum.reuses[0][PMM_ANON], 64 + 128 + 256 + 512);
	assert_int_equal(sum.reuses[94][PMM_ANON], 0);
	assert_int_equal(history.expired.totals.references, 6);
}

static void the_floor_ignores_a_tenth_and_no_more(void **state)
{
	pmm_curve_clear(&sum);
	assert_int_equal(pmm_curve_floor(&sum), 0);
	pmm_curve_blur(&sum, 1000, 90);
	pmm_curve_blur(&sum, 50000, 10);
	assert_in_range(pmm_curve_floor(&sum), 1000, 1063);
	pmm_curve_blur(&sum, 50000, 1);
	assert_in_range(pmm_curve_floor(&sum), 50000, 53125);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rows_count_the_references_that_are_deeper),
		cmocka_unit_test(the_window_slides_and_nothing_is_lost),
		cmocka_unit_test(the_floor_ignores_a_tenth_and_no_more),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
