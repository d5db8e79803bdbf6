// SPDX-License-Identifier: GPL-2.0
#include "base/support.h"
#include "daemon/decide/model_parts.h"
#include "daemon/decide/paging.h"
#include "evict/pager_terms.h"

uint64_t paged_usage(const struct sample *sample)
{
	uint64_t usage = (uint64_t)((double)sample->current / (1 - HEADROOM));

	return max_u64(sample->current, min_u64(usage, sample->high));
}

static bool is_below_chord(const struct pathmm_point *left,
			   const struct pathmm_point *middle,
			   const struct pathmm_point *right)
{
	return (left->misses - middle->misses) *
		       since(right->size, left->size) >
	       (left->misses - right->misses) * since(middle->size, left->size);
}

/* The caller frees its points. */
static struct pathmm_curve hull_of(const struct pathmm_curve *curve)
{
	struct pathmm_point *corners =
		must_alloc(curve->count, sizeof(*corners));
	size_t count = 0;

	for (size_t i = 0; i < curve->count; i++) {
		while (count >= 2 &&
		       !is_below_chord(&corners[count - 2], &corners[count - 1],
				       &curve->points[i]))
			count--;
		corners[count++] = curve->points[i];
	}
	return (struct pathmm_curve){ .points = corners, .count = count };
}

/* The misses that a pager can save at @size, where LRU has @misses. */
static double gain_at(const struct pathmm_curve *hull, uint64_t size,
		      double misses)
{
	uint64_t kept = (uint64_t)((double)size * (1 - HEADROOM));

	return fmax(0, misses - pathmm_curve_misses(hull, kept));
}

/*
 * A pager needs a pass or two to learn, so an epoch counts by how much of a pass
 * it saw. Where no clear gain is promised, nothing can be judged, and old
 * failures fade so that the pager gets another try.
 */
static void judge(struct paging *paging, const struct model *model,
		  const struct model_input *in, const struct pathmm_curve *hull)
{
	const struct pathmm_curve *curve = in->curve;
	struct activity window = recent_activity(model, curve->window_ns);
	uint64_t size = excess((uint64_t)(window.resident / window.wall),
			       curve->uncovered_bytes);
	double lru = pathmm_curve_misses(curve, size);
	double gain = gain_at(hull, size, lru), real, missing, passes;

	if (window.refaults < MIN_REFAULTS || gain <= lru * CLEAR_PAGER_GAIN) {
		paging->shortfall *= 1 - 1.0 / FORGIVE_EPOCHS;
		return;
	}
	real = window.refaults * (double)curve->window_ns / window.wall;
	missing = fmin(fmax(1 - (lru - real) / gain, 0), 1);
	passes = lru * (double)curve->page_bytes / (double)size *
		 (double)in->interval_ns / (double)curve->window_ns;
	paging->shortfall += (missing - paging->shortfall) * fmin(passes, 1) /
			     PAGER_TRIAL_PASSES;
}

static void draw(struct paging *paging, const struct pathmm_curve *lru,
		 const struct pathmm_curve *hull)
{
	struct pathmm_point *points = paging->curve.points;

	RESERVE(points, paging->capacity, lru->count);
	for (size_t i = 0; i < lru->count; i++) {
		points[i] = lru->points[i];
		points[i].misses -=
			(1 - paging->shortfall) *
			gain_at(hull, points[i].size, points[i].misses);
	}
	paging->curve = *lru;
	paging->curve.points = points;
}

void paging_apply(struct paging *paging, const struct model *model,
		  struct model_input *input)
{
	struct pathmm_curve hull;

	paging->sample = *input->sample;
	paging->sample.current = paged_usage(input->sample);
	input->sample = &paging->sample;
	if (!input->curve || !input->curve->window_ns || !model->epochs)
		return;
	hull = hull_of(input->curve);
	judge(paging, model, input, &hull);
	draw(paging, input->curve, &hull);
	free(hull.points);
	input->curve = &paging->curve;
}

void paging_free(struct paging *paging)
{
	free(paging->curve.points);
}
