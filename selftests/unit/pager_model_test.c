// SPDX-License-Identifier: GPL-2.0
/* The pager's model, driving a memory that knows nothing of it. */
#include "core.h"
#include "core/sample.h"
#include "pager/model.h"

#define PAGE 4096ULL
#define PAGES 8192
#define KEPT 6144
#define SHIFT 4
#define BASE (1ULL << 20)
#define TOUCHES_PER_SCAN 100
/* No such process, so that no real mappings are read. */
#define PID 0x7fffffff

static struct hint_book book;
static struct model *model;
static bool present[PAGES];
static u64 touches, misses, in_memory, most_in_memory;

static void page_out(void *context, const struct pathmm_extent *victim)
{
	for (u64 i = 0; i < victim->length / PAGE; i++) {
		u64 page = victim->address / PAGE - BASE + i;

		assert_true(page < PAGES);
		in_memory -= present[page];
		present[page] = false;
	}
}

static void touch(u64 page)
{
	struct pathmm_trace_record record = {
		.type = PATHMM_TRACE_ACCESS,
		.time_ns = 1 + touches / TOUCHES_PER_SCAN,
		.address = (BASE + page) * PAGE,
		.index = BASE + page,
		.id = page,
		.pid = PID,
		.level = pmm_sample_level(1, BASE + page),
	};

	misses += !present[page];
	in_memory += !present[page];
	most_in_memory = pmm_max(most_in_memory, in_memory);
	present[page] = true;
	model_record(model, &record);
	if (++touches % TOUCHES_PER_SCAN == 0)
		model_reap(model, 1, page_out, NULL);
}

static void start(const char *policy)
{
	struct problem problem;

	model_destroy(model);
	model = model_create(policy, &book, SHIFT, KEPT, &problem);
	assert_non_null(model);
	memset(present, 0, sizeof(present));
	in_memory = 0;
}

/* Returns the misses for each touch. */
static double loop(int passes)
{
	misses = 0;
	most_in_memory = 0;
	for (u64 i = 0; i < (u64)passes * PAGES; i++)
		touch(i % PAGES);
	return (double)misses / passes / PAGES;
}

static double settled_loop(const char *policy)
{
	start(policy);
	loop(2);
	model_activate(model);
	loop(4);
	return loop(8);
}

static void a_loop_misses_only_what_does_not_fit(void **state)
{
	static const char *const policies[] = { "lirs", "region", "mru" };

	for (size_t i = 0; i < ARRAY_SIZE(policies); i++) {
		assert_float_equal(settled_loop(policies[i]), 0.26, 0.02);
		assert_in_range(most_in_memory, KEPT,
				KEPT + 3 * TOUCHES_PER_SCAN);
	}
	assert_float_equal(settled_loop("lru"), 1, 0.001);
}

static void nothing_goes_until_a_policy_is_in_charge(void **state)
{
	start("mru");
	loop(3);
	assert_int_equal(in_memory, PAGES);
	assert_float_equal(model->tally.lru, 2 * PAGES, 0);
}

static void a_lower_limit_is_followed(void **state)
{
	settled_loop("lirs");
	model_resize(model, KEPT, PAGES / 2);
	loop(2);
	assert_float_equal(loop(8), 0.51, 0.02);
}

static void a_named_region_gets_its_policy(void **state)
{
	struct trace_event event = { .type = TRACE_REGION,
				     .region = { PID, BASE * PAGE,
						 (BASE + PAGES) * PAGE, "all",
						 "mru" } };
	struct problem problem;

	assert_true(book_take(&book, &(struct menu){}, &event, &problem));
	assert_float_equal(settled_loop("lru"), 0.26, 0.02);
	book_forget(&book, PID);
	assert_float_equal(settled_loop("lru"), 1, 0.001);
}

static void a_run_is_cut_at_the_end_of_its_region(void **state)
{
	struct trace_event event = {
		.type = TRACE_REGION,
		.region = { PID, BASE * PAGE, (BASE + PAGES) * PAGE, "", "" }
	};
	u64 end = pmm_sample_pick(1, BASE + 160, SHIFT) + 1;

	assert_true(end % (1 << SHIFT));
	event.region.end = end * PAGE;
	start("lru");
	model_hint(model, &event);
	model_activate(model);
	loop(1);
	assert_false(present[end - BASE - 1]);
	assert_true(present[end - BASE]);
}

static void faults_alone_can_drive_a_policy(void **state)
{
	start("mru");
	model_activate(model);
	for (u64 i = 0; i < 8 * PAGES; i++) {
		struct fault_event fault = { .time_ns = i + 1,
					     .address =
						     (BASE + i % PAGES) * PAGE,
					     .pid = PID };

		misses = i == 4 * PAGES ? 0 : misses;
		if (present[i % PAGES])
			continue;
		present[i % PAGES] = true;
		misses++;
		in_memory++;
		model_fault(model, &fault);
		model_reap(model, 1, page_out, NULL);
	}
	assert_float_equal(misses / 4.0 / PAGES, 0.26, 0.03);
	assert_in_range(in_memory, KEPT, KEPT + (8 << SHIFT));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_loop_misses_only_what_does_not_fit),
		cmocka_unit_test(nothing_goes_until_a_policy_is_in_charge),
		cmocka_unit_test(a_lower_limit_is_followed),
		cmocka_unit_test(a_named_region_gets_its_policy),
		cmocka_unit_test(a_run_is_cut_at_the_end_of_its_region),
		cmocka_unit_test(faults_alone_can_drive_a_policy),
	};

	cmocka_set_message_output(CM_OUTPUT_TAP);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
