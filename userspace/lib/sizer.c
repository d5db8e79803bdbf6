// SPDX-License-Identifier: GPL-2.0
/* From a curve to the limits that are safe to set. It reads no file or clock. */
#include <math.h>
#include <sys/param.h>

#include "internal.h"
#include "work.h"

/* Linux charges ahead in batches, and is not exactly LRU. */
#define SOFT_SLACK_BYTES (768 << 10)
#define SOFT_SLACK_PART 256
/* A reader has one window in use and the next on its way. Allow for three readers. */
#define READAHEAD_WINDOWS 6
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

static uint64_t own_peak_of(const struct pathmm_question *question,
			    bool at_worst)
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

/*
 * The most that could not be evicted without swap: at worst, or most likely. After a
 * reboot, it must itself write the tmpfs files that others have left for it.
 */
static uint64_t peak_of(const struct pathmm_question *question, bool at_worst)
{
	return add_capped(own_peak_of(question, at_worst),
			  question->curve->peak_borrowed_shmem_bytes);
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

/* Pages that are read ahead must stay until they are used, or else they are read twice. */
static uint64_t readahead_room(const struct pathmm_question *question)
{
	const struct pathmm_holdings *holdings = question->holdings;

	if (!holdings)
		return 0;
	return MIN(holdings->readahead_bytes * READAHEAD_WINDOWS,
		   add_capped(holdings->cache_bytes,
			      question->curve->borrowed_bytes));
}

static uint64_t limit_with(const struct pathmm_question *question,
			   uint64_t staying, uint64_t size)
{
	uint64_t slack = size / SOFT_SLACK_PART +
			 MAX(SOFT_SLACK_BYTES, readahead_room(question)) +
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

static double work_ns(const struct pathmm_question *question,
		      const struct pathmm_curve *curve)
{
	if (!curve->cpu_ns && !curve->bounded)
		return (double)curve->window_ns;
	return libpathmm_work_ns(curve, fmax(question->anon_miss_ns,
					     question->file_miss_ns));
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

/* The least size that the recent span does not prove too small. */
static uint64_t proven_size(const struct pathmm_question *question,
			    double slowdown)
{
	const struct pathmm_curve *curve = question->recent;
	double miss_ns = fmin(question->anon_miss_ns, question->file_miss_ns);
	size_t i = 0;

	while (i + 1 < curve->count &&
	       curve->bounds[i].lower * miss_ns >
		       slowdown * work_ns(question, curve))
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
		return add_capped(holdings->cache_bytes, curve->borrowed_bytes);
	return MAX(seen, holdings->cache_bytes + holdings->backed_bytes);
}

static enum pathmm_doubt
size_with_bounds(const struct pathmm_question *question, double slowdown,
		 uint64_t *size)
{
	const struct pathmm_curve *curve = question->curve;
	const struct pathmm_curve *recent = question->recent;
	double allowed_ns = slowdown * work_ns(question, curve);

	if (!curve->cpu_ns) {
		*size = everything(question);
		return PATHMM_NO_WORK;
	}
	if (lost_at(question, curve->count - 1).upper > allowed_ns) {
		*size = everything(question);
		return PATHMM_SQUEEZED;
	}
	if (recent && recent->bounded && can_swap(question))
		*size = MAX(*size, proven_size(question, slowdown));
	/* Some of what has not been seen in use had to be counted in. */
	return *size > curve->stack_bytes && can_swap(question) &&
			       curve->unfound_bytes > *size / UNFOUND_PART ?
		       PATHMM_STILL_FINDING :
		       PATHMM_SURE;
}

/* Linux swaps a huge page out whole, and then reads back the parts that are @in_use. */
static double swap_out_ns(const struct pathmm_question *question,
			  uint64_t in_use)
{
	double anon = (double)question->curve->peak_anon_bytes + 1;
	double split = (double)question->curve->split_bytes;

	return fmax(question->anon_evict_ns, 1) +
	       question->anon_miss_ns * fmin(split / anon, 1) *
		       fmin((double)in_use / anon, 1);
}

/* The least size whose evictions take at most @allowed_ns. Files go first. */
static uint64_t size_for_evictions(const struct pathmm_question *question,
				   double allowed_ns, uint64_t in_use)
{
	const struct pathmm_curve *curve = question->curve;
	double page = (double)curve->page_bytes;
	double cache = (double)question->holdings->cache_bytes;
	double anon = can_swap(question) ? (double)curve->peak_anon_bytes : 0;
	double pages = allowed_ns / question->file_evict_ns;

	if (pages * page < cache)
		return (uint64_t)(anon + cache - pages * page);
	allowed_ns -= cache / page * question->file_evict_ns;
	pages = allowed_ns / swap_out_ns(question, in_use);
	return (uint64_t)fmax(anon - pages * page, 0);
}

/* The least size from @size on at which misses and evictions together are allowed. */
static uint64_t size_with_evictions(const struct pathmm_question *question,
				    double allowed_ns, uint64_t size)
{
	const struct pathmm_curve *curve = question->curve;
	uint64_t best = MAX(size, size_for_evictions(question, 0, size));

	for (size_t i = 0; i < curve->count; i++) {
		double left_ns = allowed_ns - lost_at(question, i).upper;

		if (curve->points[i].size >= size && left_ns >= 0)
			best = MIN(best,
				   MAX(curve->points[i].size,
				       size_for_evictions(question, left_ns,
							  size)));
	}
	return best;
}

static uint64_t size_without_bounds(const struct pathmm_question *question,
				    uint64_t size)
{
	size = MAX(size, question->curve->floor_bytes);
	/* At worst, the top of the stack holds nothing but cache. */
	return can_swap(question) ? size :
				    MIN(size, question->holdings->cache_bytes);
}

/* Takes swap, if there is any, to hold all that it is given. */
static void size_by_curve(const struct pathmm_question *question,
			  double slowdown, struct pathmm_answer *answer)
{
	const struct pathmm_curve *curve = question->curve;
	double allowed_ns = slowdown * work_ns(question, curve);
	uint64_t size = size_for(question, allowed_ns, curve->bounded);
	uint64_t estimate = size_for(question, allowed_ns, false);
	uint64_t peak = peak_of(question, true);

	*answer = (struct pathmm_answer){
		.slowdown = slowdown,
		.staying_bytes = staying_of(question),
		.peak_bytes = peak,
		.span_ns = curve->window_ns,
	};
	if (!curve->crowded)
		answer->unused_bytes = add_capped(curve->unfound_bytes,
						  excess(curve->stack_bytes,
							 curve->active_bytes));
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
	if (question->holdings && question->file_evict_ns > 0) {
		answer->spared_bytes =
			size_with_evictions(question, allowed_ns, size) - size;
		size += answer->spared_bytes;
		estimate =
			MAX(estimate,
			    size_for_evictions(question, allowed_ns, estimate));
	}
	answer->used_bytes = size;
	answer->soft_bytes = limit_with(question, answer->staying_bytes, size);
	answer->estimate_bytes =
		limit_with(question, answer->staying_bytes, estimate);
	answer->borrowed_bytes = MIN(curve->borrowed_bytes, size);
	if (!can_swap(question))
		answer->borrowed_bytes = MAX(answer->borrowed_bytes,
					     curve->peak_borrowed_shmem_bytes);
}

/*
 * What a limit with swap saves, against one without, is what it swaps out. Returns the
 * part of that which would stay in memory all the same.
 */
static uint64_t unswapped_of(const struct pathmm_question *question,
			     const struct pathmm_answer *with_swap)
{
	struct pathmm_question without = *question;
	struct pathmm_holdings holdings = *question->holdings;
	uint64_t out, refused, compressed;
	struct pathmm_answer answer;

	if (!holdings.swap_room_bytes)
		return 0;
	holdings.swap = PATHMM_NO_SWAP_DEVICE;
	without.holdings = &holdings;
	size_by_curve(&without, with_swap->slowdown, &answer);
	out = excess(answer.soft_bytes, with_swap->soft_bytes);
	refused = excess(out, holdings.swap_room_bytes);
	compressed = (uint64_t)((double)(out - refused) *
				fmin((double)holdings.zswap_ppm / 1e6, 1));
	return refused + excess(compressed, holdings.zswap_bytes);
}

void pathmm_size(const struct pathmm_question *question, double slowdown,
		 struct pathmm_answer *answer)
{
	uint64_t peak;

	size_by_curve(question, slowdown, answer);
	if (!question->holdings)
		return;
	if (can_swap(question)) {
		uint64_t more = unswapped_of(question, answer);

		answer->unswapped_bytes = more;
		answer->staying_bytes = add_capped(answer->staying_bytes, more);
		answer->soft_bytes = add_capped(answer->soft_bytes, more);
		answer->estimate_bytes =
			add_capped(answer->estimate_bytes, more);
	}
	peak = answer->peak_bytes;
	if (!peak)
		return;
	answer->survival_bytes =
		add_capped(peak, peak / HARD_SLACK_PART + HARD_SLACK_BYTES);
	answer->hard_bytes = MAX(answer->survival_bytes, answer->soft_bytes);
}

struct pathmm_slowdown
pathmm_slowdown_at(const struct pathmm_question *question, uint64_t limit)
{
	const struct pathmm_curve *curve = question->curve;
	uint64_t staying = staying_of(question);
	double work = fmax(work_ns(question, curve), 1);
	struct pathmm_slowdown lost;
	size_t i = 0;

	if (limit < limit_with(question, staying, 0))
		return (struct pathmm_slowdown){ INFINITY, INFINITY };
	while (i + 1 < curve->count &&
	       limit_with(question, staying, curve->points[i + 1].size) <=
		       limit)
		i++;
	lost = lost_at(question, i);
	return (struct pathmm_slowdown){ lost.estimate / work,
					 lost.upper / work };
}
