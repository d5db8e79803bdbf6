// SPDX-License-Identifier: GPL-2.0
/* PAB, filter and PAL. */
#include "core.h"
#include "core/path.h"

static u64 pab[PMM_PAB_ENTRIES], filter[PMM_FILTER_ENTRIES];
static u64 pal[PMM_PAL_ENTRIES];

static struct pmm_path make_path(u32 pab_entries, u32 ways, u32 filter_entries)
{
	struct pmm_path path = { .pal = { pal, 0, PMM_PAL_ENTRIES } };

	pmm_buffer_init(&path.pab, pab, pab_entries, ways);
	pmm_buffer_init(&path.filter, filter, filter_entries, filter_entries);
	return path;
}

static u32 logged_in_loop(struct pmm_path *path, u32 pages, u32 passes)
{
	u32 logged = 0;

	for (u32 i = 0; i < pages * passes; i++) {
		logged += pmm_path_access(path, i % pages, i) >=
			  PMM_PATH_LOGGED;
		path->pal.count = 0;
	}
	return logged;
}

/* The model keeps a time for each page, and evicts the oldest. */
static void one_set_is_an_lru_cache(void **state)
{
	struct pmm_path path = make_path(16, 16, 0);
	u64 used[40] = {}, seed = 1;

	for (u64 now = 1; now < 20000; now++) {
		u64 page = random_below(&seed, 40), oldest = 0, evicted;
		u32 held = 0;

		assert_int_equal(pmm_buffer_holds(&path.pab, page),
				 !!used[page]);
		if (!random_below(&seed, 10)) {
			pmm_buffer_remove(&path.pab, page);
			used[page] = 0;
			continue;
		}
		assert_int_equal(pmm_buffer_access(&path.pab, page, &evicted),
				 !!used[page]);
		used[page] = now;
		for (u64 i = 0; i < 40; i++) {
			held += !!used[i];
			if (used[i] &&
			    (!used[oldest] || used[i] < used[oldest]))
				oldest = i;
		}
		assert_int_equal(evicted, held > 16 ? oldest : PMM_NO_PAGE);
		if (held > 16)
			used[oldest] = 0;
	}
}

static void hot_pages_are_logged_once_and_long_loops_always(void **state)
{
	struct pmm_path path =
		make_path(PMM_PAB_ENTRIES, PMM_PAB_WAYS, PMM_FILTER_ENTRIES);

	assert_int_equal(logged_in_loop(&path, 512, 10), 512);
	logged_in_loop(&path, 16384, 1);
	assert_int_equal(logged_in_loop(&path, 16384, 3), 3 * 16384);
}

static void the_filter_catches_conflicts(void **state)
{
	struct pmm_path path = make_path(64, 1, 0);

	assert_true(logged_in_loop(&path, 48, 100) > 1000);
	path = make_path(64, 1, 64);
	assert_int_equal(logged_in_loop(&path, 48, 100), 48);
}

static void the_log_fills_in_order(void **state)
{
	struct pmm_path path = make_path(0, 8, 0);

	for (u64 i = 1; i <= PMM_PAL_ENTRIES; i++) {
		assert_int_equal(pmm_path_access(&path, 5, i),
				 i < PMM_PAL_ENTRIES ? PMM_PATH_LOGGED :
						       PMM_PATH_PAL_FULL);
		assert_int_equal(pal[i - 1], i);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(one_set_is_an_lru_cache),
		cmocka_unit_test(
			hot_pages_are_logged_once_and_long_loops_always),
		cmocka_unit_test(the_filter_catches_conflicts),
		cmocka_unit_test(the_log_fills_in_order),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
