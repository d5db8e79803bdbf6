// SPDX-License-Identifier: GPL-2.0
/* What must hold for every policy, and for the structures under them. */
#include <math.h>

#include "policy/stacks.h"
#include "sim.h"
#include "sim/distribution.h"
#include "sim/kendall.h"

static void nothing_beats_opt(void **state)
{
	for (u32 seed = 0; seed < 16; seed++) {
		u32 frames = 1 + 3 * seed;
		struct trace trace;
		u64 least;

		mixed_trace(&trace, seed, seed % 2);
		least = simulate("opt", &trace, frames, NULL);
		for (size_t i = 0; builtin_policies[i]; i++)
			assert_in_range(simulate(builtin_policies[i]->name,
						 &trace, frames, NULL),
					least, LENGTH);
		page_table_destroy(&trace.table);
	}
}

/* Stronger than fewer misses: what hits keeps hitting in more frames. */
static void stack_policies_are_monotonic(void **state)
{
	static const char *const policies[] = { "lru", "mru", "opt" };
	struct trace trace;

	mixed_trace(&trace, 7, false);
	for (size_t p = 0; p < ARRAY_SIZE(policies); p++) {
		bool before[LENGTH] = { 0 }, hits[LENGTH];

		for (u32 frames = 1; frames < PAGES; frames += 3) {
			simulate(policies[p], &trace, frames, hits);
			for (u32 i = 0; i < LENGTH; i++)
				assert_true(hits[i] >= before[i]);
			memcpy(before, hits, sizeof(hits));
		}
	}
	page_table_destroy(&trace.table);
}

static void assert_depths_predict(const char *policy, const struct trace *trace,
				  const u32 *depths)
{
	bool hits[LENGTH];

	for (u32 frames = 1; frames <= PAGES; frames++) {
		simulate(policy, trace, frames, hits);
		for (u32 i = 0; i < LENGTH; i++)
			assert_int_equal(hits[i],
					 depths[i] && depths[i] <= frames);
	}
}

static void one_pass_equals_separate_runs(void **state)
{
	for (u32 seed = 0; seed < 6; seed++) {
		u32 lru_depths[LENGTH] = { 0 }, mru_depths[LENGTH] = { 0 };
		struct lru_stack lru = { 0 };
		struct mru_stack mru = { 0 };
		struct trace trace;

		mixed_trace(&trace, seed, seed > 1);
		for (u32 i = 0; i < LENGTH; i++) {
			u32 page = trace.refs[i].page;

			if (trace.refs[i].flags & REF_FREE) {
				lru_stack_free(&lru, page);
				mru_stack_free(&mru, page);
				continue;
			}
			lru_depths[i] = lru_stack_touch(&lru, page).distance;
			mru_depths[i] = mru_stack_touch(&mru, page);
		}
		assert_depths_predict("lru", &trace, lru_depths);
		assert_depths_predict("mru", &trace, mru_depths);
		lru_stack_destroy(&lru);
		mru_stack_destroy(&mru);
		page_table_destroy(&trace.table);
	}
}

/* The host would cover up a victim that is not resident. */
static void assert_sound(struct cache *cache, u32 pages)
{
	u32 held = 0, victim;

	for (u32 page = 0; page < pages; page++)
		held += cache_holds(cache, page);
	assert_int_equal(held, cache->view.resident);
	assert_in_range(held, 0, cache->view.frames);
	if (!held || !cache->policy.choose_victim)
		return;
	victim = cache->policy.choose_victim(&cache->view);
	if (victim != PATHMM_NO_PAGE || cache->policy.flags & PATHMM_OWN_ORDER)
		assert_true(cache_holds(cache, victim));
}

/* What a live pager does besides references. */
static void disturb(struct cache *cache, u64 *seed, u32 page)
{
	switch (random_below(seed, 64)) {
	case 0:
		cache_resize(cache, 1 + random_below(seed, 100));
		break;
	case 1 ... 2:
		cache_free(cache, page);
		break;
	case 3 ... 4:
		cache_drop(cache, page);
		break;
	case 5 ... 6:
		cache_load(cache, page);
		break;
	default:
		cache_reference(cache, page, random_below(seed, 2));
	}
}

static void survive_disturbance(struct cache *cache, struct page_table *table)
{
	u64 seed = 1;

	for (u32 i = 0; i < 12000; i++) {
		u32 page = i / 3000 % 2 ? random_below(&seed, table->count) :
					  i % table->count;

		if (i % 100 == 0)
			table->pages[random_below(&seed, table->count)].region =
				random_below(&seed, table->nr_regions);
		disturb(cache, &seed, page);
		if (i % 8 == 0)
			assert_sound(cache, table->count);
	}
	cache_destroy(cache);
}

static void policies_survive_a_live_host(void **state)
{
	struct page_table table;
	struct problem problem;

	table_of(&table, 120);
	page_table_add_region(&table, "grid", 0, false);
	for (size_t i = 0; builtin_policies[i]; i++) {
		const char *name = builtin_policies[i]->name;
		struct cache *parts;

		survive_disturbance(cache_for(name, &table, 40), &table);
		if (builtin_policies[i]->flags & PATHMM_CLAIRVOYANT)
			continue;
		parts = cache_create_by_region("lru",
					       &(struct region_policy){ "grid",
									name },
					       1, &table, 40, &problem);
		assert_non_null(parts);
		survive_disturbance(parts, &table);
	}
	page_table_destroy(&table);
}

static void keymap_equals_an_array(void **state)
{
	struct keymap map = { 0 };
	u32 values[4][200];
	u64 seed = 1;

	memset(values, 0xff, sizeof(values));
	for (u32 i = 0; i < 50000; i++) {
		u32 object = random_below(&seed, 4);
		u64 index = random_below(&seed, 200);
		u32 *value = &values[object][index];

		assert_int_equal(keymap_get(&map, object, index << 56), *value);
		*value = random_below(&seed, 2) ? i : KEYMAP_NONE;
		if (*value == KEYMAP_NONE)
			keymap_remove(&map, object, index << 56);
		else
			keymap_set(&map, object, index << 56, i);
	}
	keymap_clear(&map);
}

static int sign(u64 a, u64 b)
{
	return (a > b) - (a < b);
}

static void tau_equals_its_definition(void **state)
{
	struct rank_pair pairs[100];

	for (u64 count = 10, seed = 1; count < 100; count += 7) {
		double both = 0, xs = 0, ys = 0;

		for (u32 i = 0; i < count; i++) {
			pairs[i].x = random_below(&seed, 9);
			pairs[i].y = pairs[i].x / 2 + random_below(&seed, 5);
			for (u32 j = 0; j < i; j++) {
				int x = sign(pairs[i].x, pairs[j].x);
				int y = sign(pairs[i].y, pairs[j].y);

				both += x * y;
				xs += x * x;
				ys += y * y;
			}
		}
		assert_true(fabs(kendall_tau(pairs, count) -
				 both / sqrt(xs * ys)) < 1e-12);
	}
}

static void percentiles_are_right_to_a_part_in_1024(void **state)
{
	struct distribution squares = { 0 };

	for (u64 i = 1; i <= 100; i++)
		distribution_add(&squares, i * i * i * i);
	for (u64 i = 1; i <= 100; i++) {
		u64 exact = i * i * i * i;

		assert_in_range(distribution_percentile(&squares, i),
				exact - exact / 1024, exact);
		assert_int_equal(distribution_up_to(&squares, exact), i);
	}
	distribution_destroy(&squares);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nothing_beats_opt),
		cmocka_unit_test(stack_policies_are_monotonic),
		cmocka_unit_test(one_pass_equals_separate_runs),
		cmocka_unit_test(policies_survive_a_live_host),
		cmocka_unit_test(keymap_equals_an_array),
		cmocka_unit_test(tau_equals_its_definition),
		cmocka_unit_test(percentiles_are_right_to_a_part_in_1024),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
