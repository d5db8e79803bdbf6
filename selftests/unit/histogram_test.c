// SPDX-License-Identifier: GPL-2.0
/* Curves and their history, against plain counting. */
#include "core.h"
#include "core/history.h"

#define REUSES 3000
#define HOUR_NS (3600000 * PMM_MS)

static struct pmm_curve sum, part, epochs[4];
static struct pmm_precedent precedents[2];

static u64 deeper_than(const struct pmm_curve *curve, u32 bin)
{
	u64 count = 0;

	for (; bin < PMM_CURVE_BINS; bin++)
		count += curve->bins[bin][PMM_LOWER];
	return count;
}

/* Half go by way of other curves, whose units differ from the sum's. */
static void bins_count_what_is_deeper_through_every_change_of_unit(void **state)
{
	static u64 distances[REUSES];
	u64 seed = 3;

	for (size_t i = 0; i < REUSES; i++) {
		distances[i] = 1 + random_below(&seed, 1U << (i / 100));
		pmm_curve_count(i % 2 ? &sum : &part, PMM_LOWER, distances[i],
				i);
		if (i % 10 == 9) {
			pmm_curve_add(&sum, &part);
			pmm_curve_clear(&part);
		}
	}
	assert_true(sum.shift > 10);
	for (u32 bin = 0; bin < PMM_CURVE_BINS; bin++) {
		u64 size = pmm_curve_size(&sum, bin), misses = 0;

		for (size_t i = 0; i < REUSES; i++)
			misses += distances[i] > size ? i : 0;
		assert_int_equal(deeper_than(&sum, bin), misses);
		assert_in_range(pmm_curve_size(&sum, bin + 1), size + 1,
				size + size / 128 + (1 << sum.shift));
	}
}

/* Hour number n has n misses. Returns the hours that @span covers. */
static u64 hours_in(const struct pmm_history *history, enum pmm_span span,
		    u64 now)
{
	u64 hours;

	pmm_curve_clear(&sum);
	memset(precedents, 0, sizeof(precedents));
	pmm_history_read(history, span, &sum, precedents);
	hours = sum.totals[PMM_WALL_NS] / HOUR_NS;
	assert_int_equal(deeper_than(&sum, 0),
			 hours * (2 * now - hours + 1) / 2);
	return hours;
}

static void each_span_has_the_counts_of_its_time(void **state)
{
	static struct pmm_history history = { .epochs = epochs,
					      .nr_epochs = 4,
					      .epoch_ns = HOUR_NS };

	for (u64 hour = 1; hour < 1000; hour++) {
		pmm_curve_clear(&part);
		part.totals[PMM_WALL_NS] = HOUR_NS;
		part.totals[PMM_CPU_NS] = HOUR_NS;
		pmm_curve_count(&part, PMM_LOWER, hour * hour, hour);
		pmm_history_add(&history, &part);

		assert_int_equal(hours_in(&history, PMM_WINDOW, hour),
				 pmm_min(hour, 4));
		assert_in_range(hours_in(&history, PMM_DAY, hour),
				pmm_min(hour, 24), 47);
		assert_in_range(hours_in(&history, PMM_WEEK, hour),
				pmm_min(hour, 168), 335);
		assert_int_equal(hours_in(&history, PMM_TOTAL, hour), hour);
	}
}

static void the_floor_ignores_a_tenth_and_no_more(void **state)
{
	pmm_curve_clear(&sum);
	assert_int_equal(pmm_curve_floor(&sum), 0);
	pmm_curve_count(&sum, PMM_BLURRED, 1000, 90);
	pmm_curve_count(&sum, PMM_BLURRED, 50000, 10);
	assert_in_range(pmm_curve_floor(&sum), 1000, 1016);
	pmm_curve_count(&sum, PMM_BLURRED, 50000, 1);
	assert_in_range(pmm_curve_floor(&sum), 50000, 50782);
}

static void scaling_is_close_to_exact_and_never_wraps(void **state)
{
	u64 seed = 5;

	for (int i = 0; i < 100000; i++) {
		u64 value = pmm_mix(++seed) >> i % 64,
		    times = pmm_mix(++seed) >> i % 61;
		u64 over = pmm_mix(++seed) >> i % 59 | 1;
		double exact = (double)value * (double)times / (double)over;
		double scaled = (double)pmm_scale(value, times, over);

		if (exact > 0x1p50)
			assert_true(scaled > 0x1p49);
		else
			assert_true(scaled >= exact * 0.999 - 1 &&
				    scaled <= exact * 1.001);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			bins_count_what_is_deeper_through_every_change_of_unit),
		cmocka_unit_test(each_span_has_the_counts_of_its_time),
		cmocka_unit_test(the_floor_ignores_a_tenth_and_no_more),
		cmocka_unit_test(scaling_is_close_to_exact_and_never_wraps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
