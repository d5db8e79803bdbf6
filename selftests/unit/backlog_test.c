// SPDX-License-Identifier: GPL-2.0
/* The room that writers are given, against closed forms. */
#include "core.h"
#include "core/backlog.h"

#define ANON_PAGES 50000

static struct pmm_backlog backlog;
static struct pmm_curve curve;

/* With @synced, it waits for the disk after so many pages. Returns the greatest room. */
static u64 write_at(u64 rate, u64 pages, u64 synced)
{
	memset(&backlog, 0, sizeof(backlog));
	memset(&curve, 0, sizeof(curve));
	for (u64 page = 0; page < pages; page++)
		pmm_backlog_write(&backlog, page / rate, 1,
				  synced ? page % synced : page);
	return pmm_backlog_count(backlog.written, ANON_PAGES, &curve);
}

static u64 waits_in(u32 pool, u64 pages)
{
	u64 waits = 0;

	for (u32 bin = 0; bin < curve.used_bins; bin++)
		if (pmm_curve_size(&curve, bin) >= pages)
			waits += curve.bins[bin][PMM_UPPER + pool];
	return waits;
}

/* Six seconds have 1500 pages, which are 15% of 10,000. */
static void a_steady_writer_needs_room_for_a_few_seconds(void **state)
{
	assert_in_range(write_at(250, 100000, 0), 10000, 11250);
}

/* 30,000 pages are 15% of 200,000. Half of them are beyond 15% of 100,000. */
static void a_burst_needs_the_limit_of_which_it_is_15_percent(void **state)
{
	assert_in_range(write_at(40000, 30000, 0), 200000, 225000);
	assert_int_equal(waits_in(PMM_CACHE, 225000), 0);
	assert_in_range(waits_in(PMM_CACHE, 100000), 15000, 16700);
	assert_in_range(waits_in(PMM_ALL, 100000 + ANON_PAGES), 15000, 16700);
}

static void a_writer_that_syncs_needs_room_for_one_batch(void **state)
{
	assert_in_range(write_at(40000, 400000, 1500), 10000, 11250);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_steady_writer_needs_room_for_a_few_seconds),
		cmocka_unit_test(
			a_burst_needs_the_limit_of_which_it_is_15_percent),
		cmocka_unit_test(a_writer_that_syncs_needs_room_for_one_batch),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
