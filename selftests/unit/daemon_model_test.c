// SPDX-License-Identifier: GPL-2.0
/* pathmmd's model of a tenant, fed with what a known workload must produce. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <cmocka.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "daemon/decide/model.h"

#define PAGE 4096
#define MISS_NS 200e3
#define TOUCH_NS 5e3

/* One thread that touches @pages in a loop or uniformly, and never rests. */
struct workload {
	double pages;
	bool loop, file;
	bool hidden; /* the module sees a quarter of it */
	double seen; /* the pages in the stack */
	struct sample sample;
	struct pathmm_point rows[3];
	struct pathmm_curve curve;
	struct model model;
};

static double miss_ratio(const struct workload *w, double resident)
{
	if (resident >= w->pages)
		return 0;
	return w->loop ? 1 : 1 - resident / w->pages;
}

/* Extends the curve's window by a second with so many touches. */
static void extend_curve(struct workload *w, double touches)
{
	double visible = w->hidden ? w->pages / 4 : w->pages;
	double first = w->loop ?
			       fmin(touches, visible - w->seen) :
			       (visible - w->seen) * -expm1(-touches / visible);
	struct pathmm_curve *curve = &w->curve;

	w->seen += first;
	w->rows[0].misses += touches - first;
	w->rows[1] = (struct pathmm_point){
		.size = PAGE + w->loop * (w->seen - 2) * PAGE,
		.misses = w->rows[0].misses,
	};
	w->rows[2].size = w->seen * PAGE;
	curve->points = w->rows;
	curve->count = 3;
	curve->page_bytes = PAGE;
	curve->resolution_bytes = PAGE;
	curve->window_ns += NS_PER_S;
	curve->first_touches += first;
	curve->references = w->rows[0].misses;
	curve->stack_bytes = w->rows[2].size;
}

static void run(struct workload *w, int epochs, uint64_t mib)
{
	double resident = fmin(mib * MIB / PAGE, w->pages);
	double ratio = miss_ratio(w, resident);
	double touches = NS_PER_S / (TOUCH_NS + ratio * MISS_NS);
	struct sample *sample = &w->sample;
	struct model_input input = { .sample = sample,
				     .curve = &w->curve,
				     .limit = mib * MIB,
				     .interval_ns = NS_PER_S,
				     .default_cost_ns = 100e3 };

	while (epochs--) {
		sample->has_pressure = true;
		sample->time_ns += NS_PER_S;
		sample->current = resident * PAGE;
		sample->swapped = w->file ? 0 : (w->pages - resident) * PAGE;
		sample->refaults += touches * ratio;
		sample->file_refaults = w->file * sample->refaults;
		sample->major_faults = sample->refaults;
		sample->cpu_ns += touches * TOUCH_NS;
		sample->user_ns = sample->cpu_ns;
		sample->memory_wait_ns += touches * ratio * MISS_NS;
		/* A wait for a page that was active shows in both. */
		sample->io_wait_ns = sample->memory_wait_ns;
		extend_curve(w, touches);
		model_update(&w->model, &input);
	}
}

/* The size in MiB at which the model expects half speed or better. */
static double relief(struct workload *w)
{
	struct alloc_claim claim = { .points = w->model.points,
				     .nr_points = w->model.nr_points,
				     .max = UNLIMITED };
	double mib = alloc_stall(&claim, UNLIMITED) > 1 ?
			     INFINITY :
			     alloc_size_for(&claim, 1) / 1048576.0;

	free(w->model.points);
	return mib;
}

static void cost_and_stall_are_measured(void **state)
{
	struct workload w = { .pages = 4096 };

	run(&w, 30, 8);
	assert_float_equal(w.model.cost_ns, MISS_NS, MISS_NS / 10);
	assert_float_equal(w.model.measured, MISS_NS / TOUCH_NS / 2, 0.5);
	assert_in_range(relief(&w), 15, 18);
}

/* It is mostly idle, so that the length of the epoch hides no excess. */
static void a_wait_counts_once(void **state)
{
	struct sample sample = { .time_ns = NS_PER_S, .has_pressure = true };
	struct model_input input = { .sample = &sample, .limit = UNLIMITED };
	struct model model = { 0 };

	model_update(&model, &input);
	sample.time_ns += NS_PER_S;
	sample.refaults = 1000;
	sample.memory_wait_ns = 100 * NS_PER_MS;
	sample.io_wait_ns = 100 * NS_PER_MS;
	model_update(&model, &input);
	assert_float_equal(last_epoch(&model)->lost / NS_PER_MS, 100, 0.1);
	free(model.points);
}

static void uniform_file_is_sized_from_a_quarter_of_its_pages(void **state)
{
	struct workload w = { .pages = 65536, .file = true };

	run(&w, 3, 8);
	assert_true(w.seen < w.pages / 4);
	assert_in_range(relief(&w), 256 * 0.8, 256 * 2);
}

static void file_scan_is_promised_nothing(void **state)
{
	struct workload w = { .pages = 65536, .file = true, .loop = true };

	run(&w, 4, 8);
	assert_int_equal(w.model.trust, TRUST_SOUND);
	assert_true(isinf(relief(&w)));
}

static void anonymous_loop_ends_at_its_footprint(void **state)
{
	struct workload w = { .pages = 65536, .loop = true };

	run(&w, 4, 8);
	assert_in_range(relief(&w), 256, 265);
}

static void false_curve_leads_back_to_where_it_ran_well(void **state)
{
	struct workload w = {
		.pages = 16384, .file = true, .loop = true, .hidden = true
	};

	run(&w, 8, 70);
	assert_false(w.model.contradicted);
	run(&w, 1, 48);
	assert_true(w.model.contradicted);
	run(&w, 3, 48);
	assert_in_range(relief(&w), 64, 75);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(cost_and_stall_are_measured),
		cmocka_unit_test(a_wait_counts_once),
		cmocka_unit_test(
			uniform_file_is_sized_from_a_quarter_of_its_pages),
		cmocka_unit_test(file_scan_is_promised_nothing),
		cmocka_unit_test(anonymous_loop_ends_at_its_footprint),
		cmocka_unit_test(false_curve_leads_back_to_where_it_ran_well),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
