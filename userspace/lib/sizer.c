// SPDX-License-Identifier: GPL-2.0
/* From a curve to the limits that are safe to set. It reads no file or clock. */
#include <math.h>
#include <sys/param.h>

#include "internal.h"

/* Linux charges ahead in batches, and is not exactly LRU. */
#define SOFT_SLACK_BYTES (768 << 10)
#define SOFT_SLACK_PART 256
/* The program's own text, and what differs from one start to the next. */
#define HARD_SLACK_BYTES (4 << 20)
#define HARD_SLACK_PART 64
/* Memory not yet seen in use is worth a doubt once it is this part of a size. */
#define UNFOUND_PART 64
/* Cache that stays keeps so much reclaimable slab: its index and its buffers. */
#define CACHE_PER_SLAB 32
/* For a curve without bounds of its own. */
#define DEVIATIONS 2

static bool can_swap(const struct pathmm_question *question)
{
	return !question->holdings || question->holdings->swap == PATHMM_SWAPS;
}

static uint64_t slab_of(const struct pathmm_question *question)
{
	return question->holdings ? question->holdings->slab_bytes : 0;
}

/* The most that could not be evicted without swap: at worst, or most likely. */
static uint64_t peak_of(const struct pathmm_question *question, bool at_worst)
{
	const struct pathmm_holdings *holdings = question->holdings;
	const struct pathmm_curve *curve = question->curve;
	uint64_t watched, earlier, likely;

	if (!holdings)
		return curve->peak_uncached_bytes;
	watched = MAX(MAX(curve->peak_anon_bytes, holdings->backed_bytes) +
			      holdings->kernel_bytes,
		      excess(curve->peak_uncached_bytes, holdings->slab_bytes));
	/* The kernel remembers a peak, but not how much of it could have gone. */
	earlier = curve->bounded ? curve->earlier_peak_bytes :
				   holdings->peak_bytes;
	likely = MAX(excess(earlier,
			    holdings->cache_bytes + holdings->slab_bytes),
		     holdings->likely_peak_bytes);
	if (at_worst)
		likely = MAX(likely, holdings->peak_bound_bytes);
	return MAX(watched, MIN(earlier, likely));
}

/* What a limit must hold beside the pages that the curve is about. */
static uint64_t staying_of(const struct pathmm_question *question)
{
	const struct pathmm_curve *curve = question->curve;

	/* Above memory.high, a peak that cannot be swapped stalls. */
	if (!can_swap(question))
		return peak_of(question, false);
	/* hugetlbfs is either not charged, or among the uncovered. */
	return add_capped(excess(curve->uncovered_bytes, slab_of(question)),
			  excess(curve->unseen_bytes, curve->hugetlb_bytes));
}

static uint64_t limit_with(const struct pathmm_question *question,
			   uint64_t staying, uint64_t size)
{
	uint64_t slack = size / SOFT_SLACK_PART + SOFT_SLACK_BYTES +
			 MIN(slab_of(question), size / CACHE_PER_SLAB);

	/* A curve without bounds is answered as it stands. */
	return add_capped(add_capped(size, staying),
			  question->curve->bounded ? slack : 0);
}

uint64_t pathmm_limit_for(const struct pathmm_question *question, uint64_t size)
{
	return limit_with(question, staying_of(question), size);
}

/* The time that the misses of row @i take: at most, and by the estimate. */
static struct pathmm_slowdown lost_at(const struct pathmm_question *question,
				      size_t i)
{
	const struct pathmm_curve *curve = question->curve;
	const struct pathmm_point *point = &curve->points[i];
	double anon_ns = can_swap(question) ? question->anon_miss_ns : 0;
	double anon = fmin(point->anon, point->misses);
	struct pathmm_slowdown lost = {
		.estimate = anon * anon_ns +
			    (point->misses - anon) * question->file_miss_ns,
	};
	double each_ns = lost.estimate > 0 && can_swap(question) ?
				 lost.estimate / point->misses :
				 fmax(anon_ns, question->file_miss_ns);

	if (curve->bounded)
		lost.upper = each_ns * (can_swap(question) ?
						curve->bounds[i].upper :
						curve->bounds[i].cache_upper);
	else if (lost.estimate > 0)
		lost.upper = lost.estimate *
			     (1 + DEVIATIONS * point->error / point->misses);
	/* Without swap, the estimate counts anonymous pages in each depth. */
	lost.estimate = fmin(lost.estimate, lost.upper);
	if (point->size < curve->stack_bytes + curve->unfound_bytes)
		lost.upper += each_ns * (double)curve->dropped;
	return lost;
}

static double work_ns(const struct pathmm_curve *curve)
{
	return (double)(curve->cpu_ns ?: curve->bounded ? 0 : curve->window_ns);
}

static double pick(struct pathmm_slowdown lost, bool upper)
{
	return upper ? lost.upper : lost.estimate;
}

/* The least size from which on no more than @allowed_ns are lost; else the last. */
static uint64_t size_for(const struct pathmm_question *question,
			 double allowed_ns, bool upper)
{
	const struct pathmm_curve *curve = question->curve;
	const struct pathmm_point *points = curve->points;
	size_t i = curve->count - 1;
	double here = pick(lost_at(question, i), upper), before = here;

	while (i && here <= allowed_ns &&
	       (before = pick(lost_at(question, i - 1), upper)) <= allowed_ns) {
		here = before;
		i--;
	}
	/* A bound holds at its row; the fall to the next may be a cliff. */
	if (!i || here > allowed_ns || (upper && curve->bounded))
		return points[i].size;
	return points[i].size -
	       (uint64_t)((double)(points[i].size - points[i - 1].size) *
			  (allowed_ns - here) / (before - here));
}

/* The least size that @curve does not prove too small. */
static uint64_t proven_size(const struct pathmm_curve *curve, double slowdown,
			    double miss_ns)
{
	size_t i = 0;

	while (i + 1 < curve->count &&
	       curve->bounds[i].lower * miss_ns > slowdown * work_ns(curve))
		i++;
	return curve->points[i].size;
}

/* All that competes for memory and is known of. */
static uint64_t everything(const struct pathmm_question *question)
{
	const struct pathmm_holdings *holdings = question->holdings;
	const struct pathmm_curve *curve = question->curve;
	uint64_t seen = add_capped(curve->stack_bytes, curve->unfound_bytes);

	if (!holdings)
		return seen;
	if (!can_swap(question))
		return holdings->cache_bytes;
	return MAX(seen, holdings->cache_bytes + holdings->backed_bytes);
}

static enum pathmm_doubt
size_with_bounds(const struct pathmm_question *question, double slowdown,
		 uint64_t *size)
{
	const struct pathmm_curve *curve = question->curve;
	const struct pathmm_curve *recent = question->recent;
	double allowed_ns = slowdown * work_ns(curve);

	if (!curve->cpu_ns) {
		*size = everything(question);
		return PATHMM_NO_WORK;
	}
	if (lost_at(question, curve->count - 1).upper > allowed_ns) {
		*size = everything(question);
		return PATHMM_SQUEEZED;
	}
	if (recent && recent->bounded && can_swap(question))
		*size = MAX(*size, proven_size(recent, slowdown,
					       fmin(question->anon_miss_ns,
						    question->file_miss_ns)));
	/* Some of what has not been seen in use had to be counted in. */
	return *size > curve->stack_bytes && can_swap(question) &&
			       curve->unfound_bytes > *size / UNFOUND_PART ?
		       PATHMM_STILL_FINDING :
		       PATHMM_SURE;
}

static uint64_t size_without_bounds(const struct pathmm_question *question,
				    uint64_t size)
{
	size = MAX(size, question->curve->floor_bytes);
	/* At worst, the top of the stack holds nothing but cache. */
	return can_swap(question) ? size :
				    MIN(size, question->holdings->cache_bytes);
}

void pathmm_size(const struct pathmm_question *question, double slowdown,
		 struct pathmm_answer *answer)
{
	const struct pathmm_curve *curve = question->curve;
	double allowed_ns = slowdown * work_ns(curve);
	uint64_t size = size_for(question, allowed_ns, curve->bounded);
	uint64_t estimate = size_for(question, allowed_ns, false);
	uint64_t peak = peak_of(question, true);

	*answer = (struct pathmm_answer){
		.slowdown = slowdown,
		.staying_bytes = staying_of(question),
		.peak_bytes = peak,
		.span_ns = curve->window_ns,
		.unused_bytes = add_capped(curve->unfound_bytes,
					   excess(curve->stack_bytes,
						  curve->active_bytes)),
	};
	if (curve->bounded) {
		answer->doubt = size_with_bounds(question, slowdown, &size);
		estimate = MIN(can_swap(question) ?
				       MAX(estimate, curve->floor_bytes) :
				       estimate,
			       size);
	} else {
		size = size_without_bounds(question, estimate);
		answer->at_floor = size > estimate &&
				   size == curve->floor_bytes;
		estimate = size;
	}
	answer->used_bytes = size;
	answer->soft_bytes = limit_with(question, answer->staying_bytes, size);
	answer->estimate_bytes =
		limit_with(question, answer->staying_bytes, estimate);
	if (peak && question->holdings)
		answer->hard_bytes = add_capped(peak, peak / HARD_SLACK_PART +
							      HARD_SLACK_BYTES);
}

struct pathmm_slowdown
pathmm_slowdown_at(const struct pathmm_question *question, uint64_t limit)
{
	const struct pathmm_curve *curve = question->curve;
	uint64_t staying = staying_of(question);
	struct pathmm_slowdown lost;
	size_t i = 0;

	if (limit < limit_with(question, staying, 0))
		return (struct pathmm_slowdown){ INFINITY, INFINITY };
	while (i + 1 < curve->count &&
	       limit_with(question, staying, curve->points[i + 1].size) <=
		       limit)
		i++;
	lost = lost_at(question, i);
	return (struct pathmm_slowdown){ lost.estimate /
						 fmax(work_ns(curve), 1),
					 lost.upper / fmax(work_ns(curve), 1) };
}
