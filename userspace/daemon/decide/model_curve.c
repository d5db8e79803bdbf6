// SPDX-License-Identifier: GPL-2.0
/* Draws the stall curve: the module's, and beyond it what can be projected. */
#include <string.h>

#include "daemon/decide/model_parts.h"

#define FAR_BYTES (UINT64_C(1) << 50)

double projected_end(const struct pathmm_curve *curve, double first)
{
	double stack = (double)curve->stack_bytes;
	double growth = (double)(curve->first_touches * curve->page_bytes);
	double mean = fmax(stack, 2 * stack - growth) / 2;
	double deep = pathmm_curve_misses(curve, (uint64_t)(mean / 4));

	return deep ? mean + first / deep * mean * 3 / 4 : INFINITY;
}

double stall_at(const struct model *model, uint64_t size)
{
	struct alloc_claim claim = { .points = model->points,
				     .nr_points = model->nr_points };

	return alloc_stall(&claim, size);
}

static void add_corner(struct model *model, uint64_t size)
{
	struct alloc_point corner = { size, stall_at(model, size) };
	struct alloc_point *points = model->points;
	size_t at = 0;

	while (at < model->nr_points && points[at].size < size)
		at++;
	if (at < model->nr_points && points[at].size == size)
		return;
	memmove(points + at + 1, points + at,
		(model->nr_points++ - at) * sizeof(*points));
	points[at] = corner;
}

void add_ramp(struct model *model, uint64_t from, uint64_t to, double stall,
	      bool on_top)
{
	if (from >= to)
		return;
	add_corner(model, from);
	add_corner(model, to);
	for (struct alloc_point *point = model->points; point->size < to;
	     point++) {
		double ramp = stall *
			      fmin(1, since(to, point->size) / since(to, from));

		point->stall = on_top ? point->stall + ramp :
					fmax(point->stall, ramp);
	}
}

static uint64_t with_margin(uint64_t size)
{
	return (uint64_t)((double)min_u64(size, UNLIMITED >> 4) * SIZE_MARGIN);
}

uint64_t limit_for(const struct model_input *in, uint64_t size)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t hot_anon = excess(curve->active_bytes, in->file_bytes);
	/* Swap may run out part of the way, which the last term allows for. */
	struct pathmm_holdings holdings = {
		.slab_bytes = in->sample->holdings.slab_bytes
	};
	struct pathmm_question question = { .curve = curve,
					    .holdings = &holdings };

	return with_margin(size) + pathmm_limit_for(&question, 0) +
	       curve->resolution_bytes + excess(in->unswappable, hot_anon);
}

void convert_curve(struct model *model, const struct model_input *in,
		   double per_miss)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t end = curve->points[curve->count - 1].size;
	uint64_t base = limit_for(in, 0);
	double stall = 0;

	for (size_t i = curve->count; i--;) {
		const struct pathmm_point *row = &curve->points[i];

		stall = fmax(stall, per_miss * row->misses);
		model->points[i] =
			(struct alloc_point){ base + with_margin(row->size),
					      stall };
	}
	model->nr_points = curve->count;
	add_ramp(model, base, limit_for(in, min_u64(curve->floor_bytes, end)),
		 BLIND_STALL, true);
}

/* All the memory that it has, unless it reads files that were evicted. */
static double footprint(const struct model_input *in,
			const struct activity *lately)
{
	const struct sample *sample = in->sample;
	double bytes = since(sample->current + sample->swapped,
			     in->curve->uncovered_bytes);

	if (lately->file_refaults > lately->refaults / 4 + MIN_REFAULTS ||
	    (double)in->curve->stack_bytes > 1.25 * bytes)
		return INFINITY;
	return bytes;
}

static uint64_t limit_at(const struct model_input *in, double size)
{
	return limit_for(in, (uint64_t)size);
}

void add_tail(struct model *model, const struct model_input *in,
	      const struct activity *lately, double first, double stall)
{
	uint64_t current = in->sample->current;
	double start = (double)in->curve->stack_bytes;
	double bound = footprint(in, lately), least, end, last;

	if (stall_in(lately) > THRASHING_STALL) {
		start = fmax(start, (double)current);
		if (model->healthy_bytes > current)
			bound = fmin(bound, (double)model->healthy_bytes);
	}
	least = start + fmax(lately->growth / GROWTH_EPOCHS, MIB);
	bound = fmax(bound, least);
	end = fmax(least, projected_end(in->curve, first));
	last = isinf(bound) ? 2 * end - start : bound;

	if (last > (double)FAR_BYTES) {
		/* No size helps, so this is the stall that it has now. */
		for (size_t i = 0; i < model->nr_points; i++)
			model->points[i].stall += fmin(stall, stall_in(lately));
		return;
	}
	/* It falls in a line towards @end, and what is left goes at @last. */
	if (end > last) {
		double falling = stall * (last - start) / (end - start);

		add_ramp(model, limit_at(in, start), limit_at(in, last),
			 falling, true);
		add_ramp(model, limit_at(in, last) - 1, limit_at(in, last),
			 stall - falling, true);
	} else {
		/* The further it is projected, the less it is believed. */
		double doubt = fmax(MIN_TAIL_DOUBT,
				    1 - (double)in->curve->stack_bytes / end);

		add_ramp(model, limit_at(in, start), limit_at(in, end),
			 stall * (1 - doubt), true);
		add_ramp(model, limit_at(in, start), limit_at(in, last),
			 stall * doubt, true);
	}
}
