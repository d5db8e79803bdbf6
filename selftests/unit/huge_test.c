// SPDX-License-Identifier: GPL-2.0
/* How far the splitting of huge pages goes, for heaps whose cost is known. */
#include "core.h"
#include "core/huge.h"

#define ALLOWANCE_PPM 3000
#define SECOND_NS 1000000000ULL

/* Of @count huge pages, each with so many parts @hot, and so many touched @rate times a second. */
static u64 split_in_the_end(u64 count, u64 hot, u64 warm, u64 rate)
{
	u64 split = 0, quota;

	do {
		struct pmm_huge_use use = { split * (hot + warm), split * hot,
					    split * warm * rate, SECOND_NS };

		quota = pmm_min(pmm_huge_quota(&use, split, ALLOWANCE_PPM),
				count - split);
		assert_true(quota <= PMM_MAX_SPLITS);
		assert_true(pmm_huge_affords(&use, ALLOWANCE_PPM));
		split += quota;
	} while (quota);
	return split;
}

static void a_heap_that_is_hot_all_over_keeps_its_huge_pages(void **state)
{
	assert_int_equal(split_in_the_end(1000, 512, 0, 0), 4);
}

static void
sparse_pages_are_split_until_their_hot_parts_fill_a_tlb(void **state)
{
	assert_int_equal(split_in_the_end(200, 8, 0, 0), 200);
	assert_int_equal(split_in_the_end(10000, 8, 0, 0), 2048 / 8);
}

/* At 40 ns each, the allowance pays for 75,000 TLB misses a second. */
static void others_are_split_until_their_misses_take_the_allowance(void **state)
{
	assert_int_equal(split_in_the_end(5000, 0, 10, 1), 5000);
	assert_in_range(split_in_the_end(5000, 0, 100, 5), 148, 150);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			a_heap_that_is_hot_all_over_keeps_its_huge_pages),
		cmocka_unit_test(
			sparse_pages_are_split_until_their_hot_parts_fill_a_tlb),
		cmocka_unit_test(
			others_are_split_until_their_misses_take_the_allowance),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
