// SPDX-License-Identifier: GPL-2.0
/* A region's curves against caches simulated one size at a time. */
#include "core.h"
#include "core/region.h"

#define PAGES 200
#define TOUCHES 20000

static struct pmm_region regions[2];
static struct pmm_region_pages pages;
static u32 trace[TOUCHES];

static void play(void)
{
	memset(&pages, 0, sizeof(pages));
	pmm_region_init(&regions[0], &pages);
	pmm_region_init(&regions[1], &pages);
	for (u32 i = 0; i < TOUCHES; i++) {
		pmm_region_touch(&regions[0], &pages, trace[i], true);
		/* A neighbour, which must make no difference. */
		pmm_region_touch(&regions[1], &pages,
				 PMM_REGION_PAGES - 1 - i % 7, true);
	}
}

static u64 simulate(enum pmm_replacement replacement, u32 frames)
{
	u32 used[PAGES] = {}, count = 0;
	bool seen[PAGES] = {};
	u64 misses = 0;

	for (u32 now = 1; now <= TOUCHES; now++) {
		u32 page = trace[now - 1], victim = PAGES;

		misses += !used[page] && seen[page];
		if (!used[page] && ++count > frames) {
			for (u32 i = 0; i < PAGES; i++)
				if (used[i] &&
				    (victim == PAGES ||
				     (used[i] > used[victim]) ==
					     (replacement == PMM_MRU)))
					victim = i;
			used[victim] = 0;
		}
		used[page] = now;
		seen[page] = true;
	}
	return misses;
}

static void curves_equal_separate_runs(void **state)
{
	u64 seed = 3;

	for (u32 i = 0; i < TOUCHES; i++)
		trace[i] = i / 1000 % 2 ? i % PAGES :
					  random_below(&seed, 1 + i % PAGES);
	play();
	for (u32 bin = 1; pmm_region_size(bin) < 2 * PAGES; bin += 4)
		for (int policy = PMM_LRU; policy <= PMM_MRU; policy++)
			assert_int_equal(pmm_region_misses(&regions[0].counts,
							   policy, bin),
					 simulate(policy,
						  pmm_region_size(bin)) *
						 PMM_REGION_UNIT);
}

static void assert_verdict(enum pmm_pattern pattern, enum pmm_replacement best)
{
	play();
	assert_int_equal(pmm_region_pattern(&regions[0].counts), pattern);
	assert_int_equal(pmm_region_best(&regions[0].counts), best);
}

static void patterns_are_told_apart(void **state)
{
	u64 seed = 5;

	/* Each page of the loop is seen three times running. */
	for (u32 i = 0; i < TOUCHES; i++)
		trace[i] = i / 3 * 37 % PAGES;
	assert_verdict(PMM_PATTERN_LOOP, PMM_MRU);
	for (u32 i = 0; i < TOUCHES; i++)
		trace[i] = random_below(&seed, PAGES);
	assert_verdict(PMM_PATTERN_UNIFORM, PMM_LRU);
	for (u32 i = 0; i < TOUCHES; i++)
		trace[i] = random_below(&seed, i % 5 ? PAGES / 8 : PAGES);
	assert_verdict(PMM_PATTERN_SKEWED, PMM_LRU);
	for (u32 i = 0; i < TOUCHES; i++)
		trace[i] = i / 20;
	assert_verdict(PMM_PATTERN_STREAM, PMM_LRU);
}

static void pages_that_come_and_go_stay_in_bounds(void **state)
{
	u64 seed = 7;

	play();
	for (u32 i = 0; i < 200000; i++) {
		u32 page = random_below(&seed, PMM_REGION_PAGES);

		if (i % 50000 > 45000)
			pmm_region_leave(&pages, page);
		else
			pmm_region_touch(&regions[i % 97 == 0], &pages, page,
					 true);
		assert_in_range(regions[0].mru.size, regions[0].counts.pages,
				PMM_REGION_PAGES);
		assert_int_equal(regions[0].lru.nr_used,
				 regions[0].counts.pages);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(curves_equal_separate_runs),
		cmocka_unit_test(patterns_are_told_apart),
		cmocka_unit_test(pages_that_come_and_go_stay_in_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
