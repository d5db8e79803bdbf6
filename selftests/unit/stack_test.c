// SPDX-License-Identifier: GPL-2.0
/* The LRU stack and the sampling, against memories that are simulated whole. */
#include "core.h"

#define PAGES 150

/* One memory of a fixed size, most recent page first. */
struct memory {
	u32 pages[PAGES];
	u32 count;
};

static bool take_out(struct memory *memory, u32 page)
{
	for (u32 i = 0; i < memory->count; i++) {
		if (memory->pages[i] != page)
			continue;
		memmove(memory->pages + i, memory->pages + i + 1,
			(--memory->count - i) * sizeof(u32));
		return true;
	}
	return false;
}

static bool hits(struct memory *memory, u32 frames, u32 page)
{
	bool hit = take_out(memory, page);

	if (memory->count == frames)
		memory->count--;
	memmove(memory->pages + 1, memory->pages,
		memory->count++ * sizeof(u32));
	memory->pages[0] = page;
	return hit;
}

static void compare_with_every_size(u64 seed, u32 frees_in_100)
{
	struct memory *memories = calloc(PAGES + 1, sizeof(*memories));
	struct paged_stack stack;

	paged_init(&stack, PAGES, 0);
	for (int step = 0; step < 2000; step++) {
		u32 page = random_below(&seed, 1 + random_below(&seed, PAGES));
		u64 distance;

		if (random_below(&seed, 100) < frees_in_100) {
			pmm_stack_free(&stack.core, &stack.slots[page]);
			for (u32 frames = 1; frames <= PAGES; frames++)
				take_out(&memories[frames], page);
			continue;
		}
		distance = paged_touch(&stack, page).distance;
		for (u32 frames = 1; frames <= PAGES; frames++)
			assert_int_equal(hits(&memories[frames], frames, page),
					 distance && distance <= frames);
		assert_int_equal(pmm_stack_pages(&stack.core),
				 memories[PAGES].count);
	}
	paged_exit(&stack);
	free(memories);
}

static void distance_decides_the_hit_at_every_size(void **state)
{
	for (u64 seed = 1; seed <= 4; seed++)
		compare_with_every_size(seed, 0);
}

static void freeing_brings_no_evicted_page_back(void **state)
{
	for (u64 seed = 1; seed <= 8; seed++)
		compare_with_every_size(seed, seed * 7);
}

static void holes_far_apart_are_filled_shallowest_first(void **state)
{
	struct paged_stack stack;

	paged_init(&stack, 20003, 0);
	for (u32 page = 0; page < 20000; page++)
		paged_touch(&stack, page);
	pmm_stack_free(&stack.core, &stack.slots[10]);
	pmm_stack_free(&stack.core, &stack.slots[19000]);
	paged_touch(&stack, 20000);
	assert_int_equal(pmm_stack_depth(&stack.core, stack.slots[11]), 19989);
	paged_touch(&stack, 20001);
	assert_int_equal(pmm_stack_depth(&stack.core, stack.slots[11]), 19990);
	assert_int_equal(pmm_stack_depth(&stack.core, stack.slots[9]), 19991);
	paged_exit(&stack);
}

static void each_run_has_one_sample_and_samples_nest(void **state)
{
	for (u32 shift = 0; shift <= 9; shift++) {
		u64 seen = 0;

		for (u64 page = 0; page < 8192; page++) {
			u64 first = page;
			bool sampled = pmm_sample_level(shift, page) >= shift;
			u64 next = pmm_sample_next(shift, page, shift);

			seen += sampled;
			assert_int_equal(sampled, next == page);
			assert_true(pmm_sample_level(shift, next) >= shift);
			assert_int_equal(pmm_sample_within(shift, &first,
							   page + 2, shift),
					 next <= page + 2);
			if (!((page + 1) % (1 << shift)))
				assert_int_equal(seen, (page + 1) >> shift);
		}
	}
}

static void no_stride_hides_from_the_sample(void **state)
{
	for (u64 stride = 2; stride <= 4096; stride *= 2) {
		u32 seen = 0;

		for (u64 i = 0; i < 32000; i++)
			seen += pmm_sample_level(42, i * stride) >= 5;
		assert_in_range(seen, 880, 1120);
	}
}

static void change_rate(struct paged_stack *stack, u32 shift)
{
	pmm_stack_set_shift(&stack->core, shift);
	for (u32 page = 0; page < stack->pages; page++)
		if (pmm_sample_level(7, page) < shift)
			pmm_stack_forget(&stack->core, &stack->slots[page]);
}

static void a_loop_keeps_its_length_and_rate_as_sampling_changes(void **state)
{
	static const u32 shifts[] = { 5, 4, 2, 3, 6, 0, 4, 3, 2, 5 };
	const u32 pages = 8192, steps = 5000;
	struct paged_stack stack;
	u64 references = 0;
	u32 page = 0;

	paged_init(&stack, pages, shifts[0]);
	for (u32 i = 0; i < pages; i++)
		if (pmm_sample_level(7, i) >= shifts[0])
			paged_touch(&stack, i);
	for (size_t era = 0; era < 10; era++) {
		change_rate(&stack, shifts[era]);
		for (u32 i = 0; i < steps; i++, page = (page + 1) % pages) {
			struct pmm_reuse reuse;

			if (pmm_sample_level(7, page) < shifts[era])
				continue;
			reuse = paged_touch(&stack, page);
			if (!reuse.distance)
				continue;
			assert_in_range(reuse.distance, pages - 128,
					pages + 128);
			references += 1 << reuse.shift;
		}
	}
	assert_in_range(references, 10 * steps - 300, 10 * steps + 300);
	paged_exit(&stack);
}

static void a_subset_counts_its_pages_above_a_slot(void **state)
{
	u32 slots[PAGES], marked[PAGES] = {};
	struct pmm_stack stack, subset;
	u64 seed = 9;

	pmm_stack_init(&stack, calloc(1, pmm_stack_bytes(5000)), 5000, 2);
	pmm_stack_init(&subset, calloc(1, pmm_stack_bytes(5000)), 5000, 2);
	memset(slots, 0xff, sizeof(slots));
	while (!pmm_stack_full(&stack)) {
		u32 page = random_below(&seed, PAGES), above = 0;

		for (u32 i = 0; i < PAGES; i++)
			above += marked[i] && slots[i] >= slots[page];
		/* Long silences, which it must catch up on. */
		if (stack.next / 500 % 2)
			assert_int_equal(pmm_subset_depth(&subset, &stack,
							  slots[page]),
					 above << 2);
		assert_int_equal(pmm_subset_remove(&subset, slots[page]),
				 marked[page]);
		pmm_stack_touch(&stack, &slots[page]);
		marked[page] = stack.next / 250 % 4 && page % 3;
		if (marked[page])
			pmm_subset_add(&subset, &stack, slots[page]);
	}
	free(stack.used);
	free(subset.used);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_subset_counts_its_pages_above_a_slot),
		cmocka_unit_test(distance_decides_the_hit_at_every_size),
		cmocka_unit_test(freeing_brings_no_evicted_page_back),
		cmocka_unit_test(holes_far_apart_are_filled_shallowest_first),
		cmocka_unit_test(each_run_has_one_sample_and_samples_nest),
		cmocka_unit_test(no_stride_hides_from_the_sample),
		cmocka_unit_test(
			a_loop_keeps_its_length_and_rate_as_sampling_changes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
