// SPDX-License-Identifier: GPL-2.0
/* Live prefetching, for a workload whose every touch is a fault. */
#include "core.h"
#include "pager/fetcher.h"

#define PAGE 4096ULL
#define PAGES 2048
#define LIMIT 1000

static struct fetcher *fetcher;
static bool fetched[2 * PAGES];
static u64 clock_ns, blocked;

static void read_in(void *context, u32 pid, u64 address)
{
	fetched[address / PAGE] = true;
}

static void start(const char *kind)
{
	struct problem problem;

	fetcher_destroy(fetcher);
	fetcher = fetcher_create(kind, read_in, NULL, &problem);
	fetcher_set_limit(fetcher, LIMIT);
	memset(fetched, 0, sizeof(fetched));
}

static void touch(u32 tid, u64 page)
{
	struct fault_event fault = { .time_ns = ++clock_ns,
				     .address = page * PAGE,
				     .pid = 1,
				     .tid = tid,
				     .kind = FAULT_SWAP };

	blocked += !fetched[page];
	fetched[page] = false;
	fetcher_note(fetcher, &fault);
	/* The pager is not woken in time for each. */
	if (clock_ns % 4 == 0)
		fetcher_fetch(fetcher);
}

static u64 scatter(u64 step, u64 pages)
{
	return step * (step + 1) / 2 % pages;
}

/* Returns the share of the last pass's touches that blocked. */
static double chase(u32 (*thread)(u64 step))
{
	for (u64 step = 0; step < 6 * PAGES; step++) {
		blocked = step % PAGES ? blocked : 0;
		touch(thread(step), scatter(step % PAGES, PAGES));
	}
	return (double)blocked / PAGES;
}

static u32 one_thread(u64 step)
{
	return 1;
}

static u32 any_thread(u64 step)
{
	return 1 + pmm_mix(step) % 4;
}

static void proximity_learns_what_spatial_cannot(void **state)
{
	start("proximity");
	assert_true(chase(one_thread) < 0.02);
	assert_in_range(fetcher_totals(fetcher)->pool, 1, LIMIT / 10);
	start("spatial");
	chase(one_thread);
	/* The window has shrunk, from 64. */
	assert_true(fetcher_totals(fetcher)->fetched < 6 * PAGES / 2);
	assert_int_equal(fetcher_totals(fetcher)->pool, LIMIT / 10);
}

static void spatial_follows_a_scan(void **state)
{
	start("spatial");
	blocked = 0;
	for (u64 page = 0; page < PAGES; page++)
		touch(1, page);
	assert_in_range(blocked, 1, 4);
}

static void threads_that_pass_work_around_share_a_graph(void **state)
{
	start("proximity");
	assert_true(chase(any_thread) < 0.02);
}

static void threads_on_their_own_pages_get_a_graph_each(void **state)
{
	u64 steps[2] = { 0, 0 };

	start("proximity");
	for (u64 i = 0; i < 8 * PAGES; i++) {
		u32 who = pmm_mix(i / 16) % 3 == 0;

		blocked = i == 7 * PAGES ? 0 : blocked;
		touch(1 + who,
		      who * PAGES + scatter(steps[who]++ % 1024, 1024));
	}
	assert_true(blocked < PAGES / 50);
	assert_true(fetcher_totals(fetcher)->used >
		    0.9 * fetcher_totals(fetcher)->fetched);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(proximity_learns_what_spatial_cannot),
		cmocka_unit_test(spatial_follows_a_scan),
		cmocka_unit_test(threads_that_pass_work_around_share_a_graph),
		cmocka_unit_test(threads_on_their_own_pages_get_a_graph_each),
	};

	cmocka_set_message_output(CM_OUTPUT_TAP);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
