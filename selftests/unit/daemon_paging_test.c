// SPDX-License-Identifier: GPL-2.0
/* The curve with a pager, against closed forms and the simulator. */
#include <math.h>

#include "daemon/decide/decide.h"
#include "sim.h"

#define PAGE 4096
/* Of a limit, the pager keeps so much for the job. */
#define KEPT (15.0 / 16)
#define MAX_POINTS 513

/* A cgroup whose curve has a point at each multiple of @step. */
struct job {
	struct pathmm_point points[MAX_POINTS];
	struct pathmm_curve curve;
	struct observation seen;
	struct tenant tenant;
	uint64_t size;
	bool pager_helps;
};

static void start(struct job *job, uint64_t size, uint64_t step)
{
	*job = (struct job){
		.size = size,
		.curve = { job->points, size / step + 1, .page_bytes = PAGE,
			   .window_ns = NS_PER_S, .references = 1000,
			   .stack_bytes = size, .active_bytes = size },
		.seen = { .curve = &job->curve,
			  .sample = { .high = UNLIMITED,
				      .max = UNLIMITED,
				      .has_pressure = true } },
		.tenant = { .seen = &job->seen,
			    .terms = { .max = UNLIMITED, .weight = 1 },
			    .original = UNLIMITED },
	};
	for (size_t i = 0; i < job->curve.count; i++)
		job->points[i].size = i * step;
}

static void set_loop(struct job *job, double touches)
{
	for (size_t i = 0; i + 1 < job->curve.count; i++)
		job->points[i].misses = touches;
}

/* Before anything has been measured. */
static double paged_misses(struct job *job, uint64_t size)
{
	struct model_input input = { .sample = &job->seen.sample,
				     .curve = &job->curve };
	struct model model = { .epochs = 1, .history[0].wall = NS_PER_S };
	struct paging paging = { 0 };
	double misses;

	paging_apply(&paging, &model, &input);
	misses = pathmm_curve_misses(input.curve, size);
	paging_free(&paging);
	return misses;
}

static void a_loop_misses_what_does_not_fit(void **state)
{
	static struct job job;

	start(&job, 256 * MIB, MIB);
	set_loop(&job, 1);
	for (int mib = 0; mib < 256; mib++)
		assert_float_equal(paged_misses(&job, mib * MIB),
				   (256 - mib * KEPT) / 256, 1e-6);
	assert_float_equal(paged_misses(&job, 256 * MIB), 0, 0);
}

static void uniform_access_gains_nothing(void **state)
{
	static struct job job;

	start(&job, 256 * MIB, MIB);
	for (int mib = 0; mib <= 256; mib++)
		job.points[mib].misses = 256 - mib;
	for (int mib = 0; mib <= 256; mib++)
		assert_float_equal(paged_misses(&job, mib * MIB), 256 - mib, 0);
}

/* In a pass, once it is steady. With each page of the loop goes a @hot one. */
static double simulated_misses(const char *policy, u32 loop, u32 hot,
			       u32 frames)
{
	const u32 warm_up = 8, passes = 8;
	struct page_table table;
	struct cache *cache;
	u64 seed = 1, misses = 0;

	table_of(&table, loop + hot);
	cache = cache_for(policy, &table, frames);
	for (u32 i = 0; i < (warm_up + passes) * loop; i++) {
		if (i == warm_up * loop)
			misses = 0;
		misses += !cache_reference(cache, i % loop, 0);
		if (hot)
			misses += !cache_reference(cache,
						   loop + random_below(&seed,
								       hot),
						   0);
	}
	cache_destroy(cache);
	page_table_destroy(&table);
	return (double)misses / passes;
}

static void check_against(const char *policy, u32 loop, u32 hot, double caution)
{
	static struct job job;

	start(&job, (u64)(loop + hot) * PAGE, 8 * PAGE);
	job.points[0].misses = hot ? 2 * loop : loop;
	for (u32 i = 1; i < job.curve.count; i++)
		job.points[i].misses =
			simulated_misses("lru", loop, hot, 8 * i);
	for (u32 frames = 160; frames < loop; frames += 64) {
		double planned = paged_misses(&job, (u64)frames * PAGE);
		double real = simulated_misses(policy, loop, hot,
					       (u32)(frames * KEPT));

		assert_true(planned >= real - 0.01 * loop);
		assert_true(planned <= real + caution * loop);
	}
}

static void a_loop_misses_as_under_simulated_mru(void **state)
{
	check_against("mru", 512, 0, 0.01);
}

/* The loop deepens the hot pages under LRU, so the hull promises too little. */
static void a_loop_beside_a_hot_set_misses_as_with_a_dead_list(void **state)
{
	check_against("dead", 512, 16, 0.125);
}

/* One second of a loop that works for 20 us on a page, and waits 100 at a miss. */
static void run_loop(struct job *job)
{
	struct sample *sample = &job->seen.sample;
	double limit = (double)job->tenant.limit, size = (double)job->size;
	double held = limit >= size ? size :
				      limit * (job->pager_helps ? KEPT : 1);
	double miss = held < size && !job->pager_helps ? 1 : 1 - held / size;
	double touches = NS_PER_S / (20e3 + miss * 100e3);

	set_loop(job, touches);
	job->curve.cpu_ns = (uint64_t)(touches * 20e3);
	job->curve.user_ns = job->curve.cpu_ns;
	sample->time_ns += NS_PER_S;
	sample->cpu_ns += job->curve.cpu_ns;
	sample->user_ns = sample->cpu_ns;
	sample->memory_wait_ns += NS_PER_S - job->curve.cpu_ns;
	sample->refaults += (uint64_t)(touches * miss);
	sample->current = (uint64_t)held;
	sample->high = job->tenant.limit;
}

/* In 128 MiB, neither a loop of 128 MiB nor one of 240 can fit. */
static uint64_t share_of_the_smaller(bool paged, bool helps, double *shortfall)
{
	struct policy policy = { .goal = ALLOC_THROUGHPUT,
				 .budget = 128 * MIB,
				 .slowdown = 0.05,
				 .miss_ns = 100000,
				 .interval_ns = NS_PER_S,
				 .page_bytes = PAGE,
				 .acting = true };
	static struct job jobs[2];
	struct tenant *tenants[] = { &jobs[0].tenant, &jobs[1].tenant };
	struct division division = { .room = UNLIMITED };

	for (int i = 0; i < 2; i++) {
		start(&jobs[i], (i ? 240 : 128) * MIB, MIB);
		jobs[i].tenant.policy = &policy;
		jobs[i].tenant.limit = (i ? 48 : 78) * MIB;
	}
	jobs[0].tenant.terms.paged = paged;
	jobs[0].pager_helps = helps;
	for (int epoch = 0; epoch < 120; epoch++) {
		run_loop(&jobs[0]);
		run_loop(&jobs[1]);
		decide_epoch(tenants, 2, &division);
	}
	*shortfall = tenants[0]->paging.shortfall;
	tenant_free(tenants[0]);
	tenant_free(tenants[1]);
	return tenants[0]->earned / MIB;
}

static void a_slope_earns_memory_where_a_cliff_does_not(void **state)
{
	double shortfall;

	assert_in_range(share_of_the_smaller(false, false, &shortfall), 0, 16);
	assert_in_range(share_of_the_smaller(true, true, &shortfall), 112, 120);
	assert_float_equal(shortfall, 0, 0.05);
}

static void a_pager_that_does_not_help_is_not_believed(void **state)
{
	double shortfall;

	share_of_the_smaller(true, false, &shortfall);
	/* It has made over 32 passes, which leave at most 1/e^2 of the faith. */
	assert_true(shortfall > 1 - exp(-2));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_loop_misses_what_does_not_fit),
		cmocka_unit_test(uniform_access_gains_nothing),
		cmocka_unit_test(a_loop_misses_as_under_simulated_mru),
		cmocka_unit_test(
			a_loop_beside_a_hot_set_misses_as_with_a_dead_list),
		cmocka_unit_test(a_slope_earns_memory_where_a_cliff_does_not),
		cmocka_unit_test(a_pager_that_does_not_help_is_not_believed),
	};

	cmocka_set_message_output(CM_OUTPUT_TAP);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
