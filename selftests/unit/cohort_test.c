// SPDX-License-Identifier: GPL-2.0
/* The slow tier's bounds, against an LRU list that sees every touch. */
#include "core.h"
#include "core/cohort.h"

#define PAGES 3000
#define FREED PAGES

static struct {
	struct pmm_cohorts cohorts;
	struct pmm_roll roll;
	struct pmm_curve curve;
	struct pmm_mark marks[PAGES];
	/* Most recent first; a freed page leaves FREED. */
	u32 list[2 * PAGES];
	u32 length;
	/* By depth, of each page's first touch in a round. */
	u64 reuses[2 * PAGES + 1];
	u32 depths[PAGES];
	u64 deepest;
	bool forgotten[PAGES];
} model;

static u32 place_of(u32 page)
{
	u32 place = 0;

	while (place < model.length && model.list[place] != page)
		place++;
	return place;
}

/* A miss takes the shallowest free frame. */
static void touch(u32 page)
{
	u32 place = place_of(page), hole = place_of(FREED);

	if (!model.marks[page].touched) {
		model.depths[page] = place < model.length ? place + 1 : 0;
		model.reuses[model.depths[page]] += !!model.depths[page];
	}
	if (hole < place) {
		if (place < model.length)
			model.list[place] = FREED;
		place = hole;
	}
	model.length += place == model.length;
	memmove(model.list + 1, model.list, place * sizeof(u32));
	model.list[0] = page;
	pmm_cohorts_touch(&model.cohorts, &model.marks[page], 0);
}

static void release(u32 page)
{
	/* Its return in this round goes with it, unseen by any roll. */
	if (model.marks[page].touched)
		model.reuses[model.depths[page]] -= !!model.depths[page];
	if (pmm_mark_seen(model.marks[page]))
		model.list[place_of(page)] = FREED;
	pmm_cohorts_free(&model.cohorts, model.marks[page]);
	model.marks[page] = (struct pmm_mark){};
}

static void close_round(void)
{
	const struct pmm_round round = { .frames = PAGES,
					 .deepest = model.deepest ?: 1 << 20 };

	pmm_roll_begin(&model.roll, &model.cohorts);
	for (u32 page = 0; page < PAGES; page++)
		pmm_roll_call(&model.roll, model.marks[page]);
	pmm_cohorts_close(&model.cohorts, &model.roll, &round, &model.curve);
	for (u32 page = 0; page < PAGES; page++) {
		model.forgotten[page] =
			pmm_roll_forgets(&model.roll, model.marks[page]);
		pmm_roll_renumber(&model.roll, &model.marks[page]);
	}
}

/* Returns the greatest gap between the bounds, as a share of all reuses. */
static double run(u32 rounds, u32 touches, u32 frees)
{
	u64 seed = touches, lower = 0, upper = 0, exact = 0, widest = 0;
	u32 depth = 2 * PAGES;

	memset(&model, 0, sizeof(model));
	while (rounds--) {
		for (u32 i = 0; i < touches + frees; i++)
			if (random_below(&seed, touches + frees) < frees)
				release(random_below(&seed, PAGES));
			else
				touch(random_below(&seed,
						   1 + random_below(&seed,
								    PAGES)));
		close_round();
	}
	for (u32 bin = PMM_CURVE_BINS; bin--;) {
		for (; depth > pmm_curve_size(&model.curve, bin); depth--)
			exact += model.reuses[depth];
		lower += model.curve.bins[bin][PMM_LOWER];
		upper += model.curve.bins[bin][PMM_UPPER];
		assert_in_range(exact, lower, upper);
		widest = pmm_max(widest, upper - lower);
	}
	return (double)widest / (double)exact;
}

static void the_bounds_hold_at_any_length_of_round(void **state)
{
	run(10, 3000, 0);
	run(100, 300, 0);
}

static void they_hold_when_pages_are_freed(void **state)
{
	run(100, 300, 50);
}

static void short_rounds_leave_a_narrow_gap_in_few_cohorts(void **state)
{
	assert_true(run(3000, 5, 0) < 0.02);
	assert_true(model.cohorts.count < PMM_MAX_COHORTS);
}

/* The even pages are the coarser sample. */
static void sweep(u32 shift)
{
	pmm_cohorts_set_shift(&model.cohorts, shift);
	for (u32 page = 0; page < PAGES; page += 1U << shift)
		pmm_cohorts_touch(&model.cohorts, &model.marks[page],
				  !(page % 2));
	close_round();
}

static void a_finer_sample_makes_a_loop_no_deeper(void **state)
{
	u64 deeper = 0, as_deep = 0;

	memset(&model, 0, sizeof(model));
	sweep(1);
	sweep(0);
	for (u32 bin = 1; bin < PMM_CURVE_BINS; bin++) {
		u64 size = pmm_curve_size(&model.curve, bin);
		u64 count = model.curve.bins[bin][PMM_UPPER];

		deeper += size > PAGES * 21 / 20 ? count : 0;
		as_deep += size >= PAGES * 99 / 100 ? count : 0;
	}
	assert_int_equal(as_deep, PAGES);
	assert_int_equal(deeper, 0);
	assert_int_equal(model.curve.totals[PMM_FIRST_TOUCHES], PAGES);
}

/* Pages 0 and 1, of the cache and a stream, sink under 1000 of @class. */
static void bury_under(enum pmm_class class)
{
	memset(&model, 0, sizeof(model));
	model.deepest = 500;
	model.marks[0].class = PMM_CACHE_PAGE;
	model.marks[1].class = PMM_STREAM_PAGE;
	for (u32 page = 0; page < 1002; page++) {
		if (page > 1)
			model.marks[page].class = class;
		pmm_cohorts_touch(&model.cohorts, &model.marks[page], 0);
		if (page % 100 == 1)
			close_round();
	}
}

static void streams_bury_only_other_streams(void **state)
{
	bury_under(PMM_STREAM_PAGE);
	assert_false(model.forgotten[0]);
	assert_true(model.forgotten[1]);
	bury_under(PMM_CACHE_PAGE);
	assert_true(model.forgotten[0]);
	assert_true(model.forgotten[1]);
	assert_false(model.forgotten[600]);
}

static void pages_found_in_the_open_round_still_count(void **state)
{
	const u64 held[PMM_POOLS] = { 1000, 600 };
	struct pmm_standing standing;

	memset(&model, 0, sizeof(model));
	pmm_cohorts_init(&model.cohorts, 0, held);
	for (u32 page = 0; page < 500; page++) {
		model.marks[page] =
			(struct pmm_mark){ .class = page % 2 ? PMM_CACHE_PAGE :
							       PMM_ANON_PAGE,
					   .origin = PMM_OLD };
		pmm_cohorts_touch(&model.cohorts, &model.marks[page], 0);
	}
	standing = pmm_cohorts_standing(&model.cohorts, 0);
	assert_int_equal(standing.depth[PMM_ALL], 1000);
	assert_int_equal(standing.depth[PMM_CACHE], 600);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_bounds_hold_at_any_length_of_round),
		cmocka_unit_test(they_hold_when_pages_are_freed),
		cmocka_unit_test(
			short_rounds_leave_a_narrow_gap_in_few_cohorts),
		cmocka_unit_test(a_finer_sample_makes_a_loop_no_deeper),
		cmocka_unit_test(pages_found_in_the_open_round_still_count),
		cmocka_unit_test(streams_bury_only_other_streams),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
