// SPDX-License-Identifier: GPL-2.0
/* What --policy auto pages out, beside a module and a kernel that are plain LRU. */
#include "core.h"
#include "pager/ledger.h"

#define RUN (128 * KIB)
#define FRAMES 256
#define LOOP 320
#define KEPT (FRAMES - FRAMES / 16)
#define RUNS_PER_READING 8

static struct ledger *ledger;
/* The times of each run's last use and of the one before; 0 for never. */
static u64 used[2 * LOOP], used_before[2 * LOOP];
static bool present[2 * LOOP];
static u32 history[FRAMES];
static u64 now, right, resident, paged_out;

static void page_out(void *context, const struct pathmm_extent *victim)
{
	u64 run = victim->address / RUN - 1;

	assert_int_equal(victim->length, RUN);
	assert_true(now - used[run] >= 4);
	resident -= present[run];
	present[run] = false;
	paged_out++;
}

/* Each use is a miss for LRU. From its second on, a run dies four uses later. */
static void steer(bool swaps)
{
	struct pathmm_extent rows[FRAMES];
	struct pathmm_extents dead = { rows, .resolution_bytes = RUN,
				       .memory_bytes = FRAMES * RUN,
				       .right = right };

	for (u64 depth = 4; depth < pmm_min(FRAMES, now); depth++) {
		u32 run = history[(now - depth) % FRAMES];

		if (used_before[run])
			rows[dead.count++] =
				(struct pathmm_extent){ (run + 1) * RUN, RUN,
							.depth = depth * RUN,
							.pid = 1 };
	}
	ledger_update(ledger, &dead, swaps);
	ledger_reap(ledger, excess(resident, KEPT) * RUN, page_out, NULL);
}

static void evict_oldest(void)
{
	u32 oldest = 0;

	for (u32 run = 0; run < 2 * LOOP; run++)
		if (present[run] &&
		    (!present[oldest] || used[run] < used[oldest]))
			oldest = run;
	present[oldest] = false;
	resident--;
}

/* Returns the misses in one pass over the runs from @first on. */
static u32 pass(u32 first, u32 stride, bool swaps)
{
	u32 misses = 0;

	for (u32 i = 0; i < LOOP; i++) {
		u32 run = first + i * stride % LOOP;

		if (!present[run] && resident == FRAMES)
			evict_oldest();
		misses += !present[run];
		resident += !present[run];
		present[run] = true;
		right += !!used_before[run];
		used_before[run] = used[run];
		used[run] = ++now;
		history[now % FRAMES] = run;
		if (now % RUNS_PER_READING == 0)
			steer(swaps);
	}
	return misses;
}

static int start(void **state)
{
	ledger = ledger_create();
	memset(used, 0, sizeof(used));
	memset(used_before, 0, sizeof(used_before));
	memset(present, 0, sizeof(present));
	now = 0;
	right = 0;
	resident = 0;
	paged_out = 0;
	return 0;
}

static int stop(void **state)
{
	ledger_destroy(ledger);
	return 0;
}

static void a_loop_misses_what_does_not_fit_from_its_third_pass_on(void **state)
{
	pass(0, 1, true);
	assert_int_equal(paged_out, 0);
	pass(0, 1, true);
	assert_true(paged_out > 0);
	for (int i = 0; i < 12; i++)
		assert_in_range(pass(0, 1, true), LOOP - FRAMES,
				LOOP - KEPT + 2 * RUNS_PER_READING);
}

static void a_loop_that_has_ended_makes_room(void **state)
{
	for (int i = 0; i < 4; i++)
		pass(0, 1, true);
	for (int i = 0; i < 4; i++)
		pass(LOOP, 1, true);
	assert_true(pass(LOOP, 1, true) <= LOOP - KEPT + 2 * RUNS_PER_READING);
}

static void a_scattered_loop_is_left_alone(void **state)
{
	for (int i = 0; i < 4; i++)
		pass(0, 77, true);
	assert_true(ledger_is_scattered(ledger));
	assert_int_equal(paged_out, 0);
}

static void without_swap_anonymous_memory_stays(void **state)
{
	for (int i = 0; i < 4; i++)
		pass(0, 1, false);
	assert_int_equal(paged_out, 0);
}

static void many_files_are_told_from_one(void **state)
{
	struct pathmm_extent rows[64];
	struct pathmm_extents dead = { rows, ARRAY_SIZE(rows),
				       .resolution_bytes = RUN,
				       .memory_bytes = FRAMES * RUN };

	for (u64 i = 0; i < dead.count; i++)
		rows[i] = (struct pathmm_extent){ .length = RUN,
						  .inode = 1,
						  .offset = i * RUN,
						  .device = 7 };
	ledger_update(ledger, &dead, true);
	assert_int_equal(ledger_device_of_many_files(ledger), 0);
	for (u64 i = 0; i < dead.count; i++)
		rows[i].inode = 2 + i;
	ledger_update(ledger, &dead, true);
	assert_int_equal(ledger_device_of_many_files(ledger), 7);
	/* The module has lost faith. */
	dead.count = 0;
	ledger_update(ledger, &dead, true);
	assert_int_equal(ledger_device_of_many_files(ledger), 0);
}

/* The pager would stand down, though it can page such files. */
static void small_files_never_pass_for_scattered_memory(void **state)
{
	struct pathmm_extent row = { .length = RUN, .device = 7 };
	struct pathmm_extents dead = { &row, 1, .resolution_bytes = RUN,
				       .memory_bytes = FRAMES * RUN };

	/* Files of one run and of two, in turn. */
	for (row.inode = 1; !ledger_is_scattered(ledger); row.inode++) {
		assert_true(row.inode < LOOP);
		row.length = (1 + row.inode % 2) * RUN;
		ledger_update(ledger, &dead, true);
	}
	assert_int_equal(ledger_device_of_many_files(ledger), 7);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, stop)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_loop_misses_what_does_not_fit_from_its_third_pass_on),
		TEST(a_loop_that_has_ended_makes_room),
		TEST(a_scattered_loop_is_left_alone),
		TEST(without_swap_anonymous_memory_stays),
		TEST(many_files_are_told_from_one),
		TEST(small_files_never_pass_for_scattered_memory),
	};

	cmocka_set_message_output(CM_OUTPUT_TAP);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
