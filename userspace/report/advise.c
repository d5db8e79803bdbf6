// SPDX-License-Identifier: GPL-2.0
/* From the whole LRU curve to the memory that a workload needs. */
#include <math.h>

#include "subject.h"

/* The page has the curve at sizes spaced evenly in three ways. */
#define LINEAR_SIZES 64
#define GEOMETRIC_SIZES 16
#define FALLING_SIZES 32
#define MAX_SIZES (LINEAR_SIZES + GEOMETRIC_SIZES + 2 * FALLING_SIZES + 16)

static void find_costs(struct subject *subject)
{
	const struct report_request *request = subject->request;
	const struct trace_usage *first = &subject->first_usage;
	const struct trace_usage *last = &subject->last_usage;
	struct miss_cost *cost = &subject->sizing.cost;

	subject->work_ns = (double)excess(last->cpu_ns, first->cpu_ns);
	if (request->sim.run_ns > 0)
		subject->work_ns = request->sim.run_ns;
	if (subject->work_ns <= 0)
		subject->work_ns = USUAL_HIT_NS * (double)subject->references;

	if (request->sizing)
		subject->sizing = *request->sizing;
	if (cost->file_ns > 0)
		return;
	cost->measured = request->sim.miss_ns <= 0 && subject->disk_ns &&
			 subject->disk_faults >= ENOUGH_FAULTS;
	cost->file_ns = request->sim.miss_ns > 0 ? request->sim.miss_ns :
						   USUAL_MISS_NS;
	/* With readahead, one fault brings back several pages. */
	if (cost->measured)
		cost->file_ns = (double)subject->disk_ns /
				fmax((double)subject->disk_faults,
				     subject->lost_faults ?
					     0 :
					     (double)excess(last->refaults,
							    first->refaults));
	cost->anon_ns = cost->file_ns;
}

static struct pathmm_point point_at(const struct subject *subject, u64 frames)
{
	return (struct pathmm_point){
		.size = frames * subject->replay->page_bytes,
		.misses = (double)miss_curve_at(&subject->curve, frames),
		.anon = (double)miss_curve_at(&subject->anon_curve, frames),
	};
}

/* The library draws lines between points, so each step takes two. */
static void find_needs(struct subject *subject)
{
	const struct miss_curve *steps = &subject->curve;
	struct pathmm_curve curve = {
		.points = must_alloc(2 * steps->count, sizeof(*curve.points)),
		.cpu_ns = (u64)subject->work_ns,
		.floor_bytes = subject->floor_bytes,
		.uncovered_bytes = subject->peak_usage.uncovered_bytes,
	};

	for (size_t i = 0; i < steps->count; i++) {
		u64 frames = steps->points[i].frames;

		if (i && steps->points[i - 1].frames < frames - 1)
			curve.points[curve.count++] =
				point_at(subject, frames - 1);
		curve.points[curve.count++] = point_at(subject, frames);
	}
	sizing_compute(&subject->sizing, &curve);
	free(curve.points);
}

/* What a limit leaves once the memory that is not on the curve is paid for. */
static u64 frames_in(const struct subject *subject, u64 bytes)
{
	return excess(bytes, subject->peak_usage.uncovered_bytes) /
	       subject->replay->page_bytes;
}

static u64 level_frames(const struct subject *subject, int level)
{
	return frames_in(subject, subject->sizing.levels[level].soft_bytes +
					  subject->replay->page_bytes - 1);
}

static struct loss loss_at(const struct subject *subject, u64 frames)
{
	const struct miss_cost *cost = &subject->sizing.cost;
	struct pathmm_point point = point_at(subject, frames);
	double lost_ns = point.anon * cost->anon_ns +
			 (point.misses - point.anon) * cost->file_ns;

	return (struct loss){ frames, miss_curve_at(&subject->curve, frames),
			      lost_ns > 0 ? lost_ns / subject->work_ns : 0 };
}

/* Whole frames within what is needed, or within all if next to none is. */
static u64 share_of_need(const struct subject *subject, double share)
{
	u64 fits = subject_fits_in(subject);
	u64 need = pmm_min(level_frames(subject, SIZING_USUAL_LEVEL), fits);

	return pmm_max((u64)(share * (double)(need > 1 ? need : fits)), 1);
}

static void find_losses(struct subject *subject)
{
	static const double shares[MAX_LOSSES] = { 0.9, SUPPOSED_SHARE, 0.5,
						   0.25 };
	u64 previous = subject_fits_in(subject);

	for (int i = 0; i < MAX_LOSSES; i++) {
		u64 frames = share_of_need(subject, shares[i]);

		if (frames < previous)
			subject->losses[subject->nr_losses++] =
				loss_at(subject, frames);
		previous = pmm_min(previous, frames);
	}
}

/* Policies differ only where there are faults. */
static void choose_frames(struct subject *subject)
{
	const struct sim_options *options = &subject->request->sim;
	u64 limit = subject->nr_usage_events ? subject->last_usage.limit_bytes :
					       UINT64_MAX;
	struct memory_size size = options->sizes[0];

	if (options->nr_sizes) {
		subject->limit_source = LIMIT_GIVEN;
		subject->frames =
			size.bytes ? frames_in(subject, size.bytes) :
				     sim_frames(size, 1, subject->footprint);
	} else if (frames_in(subject, limit) < subject_fits_in(subject)) {
		subject->limit_source = LIMIT_RECORDED;
		subject->frames = frames_in(subject, limit);
	} else {
		subject->limit_source = LIMIT_SUPPOSED;
		subject->frames = share_of_need(subject, SUPPOSED_SHARE);
	}
	subject->frames = subject->frames ?: 1;
	subject->at_frames = loss_at(subject, subject->frames);
}

static int compare_sizes(const void *a, const void *b)
{
	return order_of(*(const u64 *)a, *(const u64 *)b);
}

static void choose_sizes(struct subject *subject)
{
	const struct curve_point *point = subject->curve.points;
	u64 fits = subject_fits_in(subject), most = point->misses;
	u64 *sizes = must_alloc(MAX_SIZES, sizeof(*sizes));
	u32 count = 0;

	for (u64 i = 0; i <= LINEAR_SIZES; i++)
		sizes[count++] = fits * i / LINEAR_SIZES;
	for (int i = 0; fits && i < GEOMETRIC_SIZES; i++)
		sizes[count++] =
			llround(pow((double)fits, (double)i / GEOMETRIC_SIZES));
	/* Both sides of a step, so that a cliff stands where it is. */
	for (u64 i = FALLING_SIZES; fits && i--;) {
		while (point->misses > most / FALLING_SIZES * i)
			point++;
		sizes[count++] = point->frames - 1;
		sizes[count++] = point->frames;
	}
	for (int i = 0; i < subject->sizing.count; i++)
		sizes[count++] = pmm_min(level_frames(subject, i), fits);
	sizes[count++] = pmm_min(subject->frames, fits);

	qsort(sizes, count, sizeof(*sizes), compare_sizes);
	for (u32 i = 0; i < count; i++)
		if (!i || sizes[i] != sizes[subject->nr_sizes - 1])
			sizes[subject->nr_sizes++] = sizes[i];
	subject->sizes = sizes;
}

void advise(struct subject *subject)
{
	find_costs(subject);
	find_needs(subject);
	find_losses(subject);
	choose_frames(subject);
	choose_sizes(subject);
}
