// SPDX-License-Identifier: GPL-2.0
/*
 * Least total loss is a multiple-choice knapsack, solved in two passes.
 *
 * The first buys segments of each curve's lower convex hull, steepest first. A
 * hull bridges plateaus, so a cliff is seen from any distance, and the result
 * is optimal but for the segments that do not fit at the end.
 *
 * The second pools the memory of the tenants nearest that margin, which on a
 * small host is all of them, and divides it anew by dynamic programming.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "solve.h"

#define GRID 512
#define CORE_ALL 24 /* up to so many tenants all join the second pass */
#define CORE_SOME 8 /* of more, so many do */

/* A gain below this is not worth moving memory for. */
#define NEGLIGIBLE 1e-9

struct vertex {
	uint64_t size;
	double loss;
};

struct bidder {
	const struct alloc_request *request;
	struct alloc_claim *claim;
	double previous_loss;
	const struct vertex *at, *last;
	double paid; /* the slope of the last segment bought */
	double doubt; /* how near the margin it is: 1 at the margin, 0 far off */
};

struct bid {
	double slope;
	struct bidder *bidder;
};

static double loss_of(const struct bidder *bidder, double stall)
{
	const struct alloc_request *request = bidder->request;
	double loss = request->fixed_work ? stall : stall / (1 + stall);

	if (loss > bidder->previous_loss)
		loss += request->hysteresis * (loss - bidder->previous_loss);
	return loss * bidder->claim->weight;
}

static double loss_at(const struct bidder *bidder, uint64_t size)
{
	return loss_of(bidder, alloc_stall(bidder->claim, size));
}

static struct vertex *extend_hull(const struct vertex *first,
				  struct vertex *last, struct vertex next)
{
	if (next.loss > last->loss - NEGLIGIBLE)
		return last;
	while (last > first &&
	       (last[-1].loss - last->loss) * (double)(next.size - last->size) <
		       (last->loss - next.loss) *
			       (double)(last->size - last[-1].size))
		last--;
	*++last = next;
	return last;
}

/* Uses at most nr_points + 2 vertices; returns the first that is free. */
static struct vertex *build_hull(struct bidder *bidder, struct vertex *first,
				 uint64_t spare)
{
	const struct alloc_claim *claim = bidder->claim;
	uint64_t reach = min_u64(claim->max, add_capped(claim->min, spare));
	struct vertex *last = first;

	*first = (struct vertex){ claim->min, loss_at(bidder, claim->min) };
	for (size_t i = 0; i < claim->nr_points; i++) {
		const struct alloc_point *point = &claim->points[i];
		struct vertex next = { point->size,
				       loss_of(bidder, point->stall) };

		if (point->size > claim->min && point->size < reach)
			last = extend_hull(first, last, next);
	}
	last = extend_hull(first, last,
			   (struct vertex){ reach, loss_at(bidder, reach) });
	bidder->at = first;
	bidder->last = last;
	return last + 1;
}

static double next_slope(const struct bidder *bidder)
{
	const struct vertex *at = bidder->at;

	if (at == bidder->last)
		return 0;
	return (at->loss - at[1].loss) / (double)(at[1].size - at->size);
}

static void sift_down(struct bid *heap, size_t count, size_t hole)
{
	struct bid bid = heap[hole];

	for (size_t child; (child = 2 * hole + 1) < count; hole = child) {
		child += child + 1 < count &&
			 heap[child + 1].slope > heap[child].slope;
		if (heap[child].slope <= bid.slope)
			break;
		heap[hole] = heap[child];
	}
	heap[hole] = bid;
}

/* Returns the slope of the first segment that did not fit, or 0. */
static double auction(struct bid *heap, size_t count, uint64_t *spare)
{
	double margin = 0;

	for (size_t i = count / 2; i-- > 0;)
		sift_down(heap, count, i);
	while (count && heap->slope > 0) {
		struct bidder *bidder = heap->bidder;
		uint64_t price = bidder->at[1].size - bidder->at->size;

		if (price <= *spare) {
			*spare -= price;
			bidder->claim->earned = (++bidder->at)->size;
			bidder->paid = heap->slope;
			heap->slope = next_slope(bidder);
		} else {
			margin = fmax(margin, heap->slope);
			*heap = heap[--count];
		}
		sift_down(heap, count, 0);
	}
	return margin;
}

static double nearness(double slope, double margin)
{
	return fmin(slope, margin) / fmax(slope, margin);
}

static int most_doubt_first(const void *left, const void *right)
{
	const struct bidder *a = left, *b = right;

	if (a->doubt != b->doubt)
		return a->doubt > b->doubt ? -1 : 1;
	return a->claim < b->claim ? -1 : 1;
}

static uint64_t grid_size(const struct bidder *bidder, uint64_t pool,
			  unsigned int units)
{
	uint64_t extra = pool / GRID * units + pool % GRID * units / GRID;

	return min_u64(bidder->claim->min + extra, bidder->claim->max);
}

/* @total[u] is the least loss in u units; adds one tenant and notes its part. */
static void add_to_table(const struct bidder *bidder, uint64_t pool,
			 double *total, uint16_t *choice)
{
	double before[GRID + 1], least = INFINITY;

	for (unsigned int u = 0; u <= GRID; u++) {
		before[u] = total[u];
		total[u] = INFINITY;
	}
	for (unsigned int own = 0; own <= GRID; own++) {
		double loss = loss_at(bidder, grid_size(bidder, pool, own));

		if (loss > least - NEGLIGIBLE)
			continue;
		least = loss;
		for (unsigned int u = own; u <= GRID; u++) {
			if (before[u - own] + loss < total[u]) {
				total[u] = before[u - own] + loss;
				choice[u] = (uint16_t)own;
			}
		}
	}
}

static void redivide(struct bidder *core, size_t count, uint64_t pool)
{
	uint16_t choices[CORE_ALL][GRID + 1] = { 0 };
	double total[GRID + 1] = { 0 }, present = 0;
	unsigned int units = GRID;

	for (size_t i = 0; i < count; i++) {
		pool += core[i].claim->earned - core[i].claim->min;
		present += core[i].at->loss;
	}
	for (size_t i = 0; i < count; i++)
		add_to_table(&core[i], pool, total, choices[i]);
	if (total[GRID] > present - NEGLIGIBLE)
		return;
	while (count--) {
		unsigned int own = choices[count][units];

		core[count].claim->earned = grid_size(&core[count], pool, own);
		units -= own;
	}
}

static void divide(struct bidder *bidders, struct bid *heap, size_t count,
		   uint64_t spare)
{
	double margin;

	for (size_t i = 0; i < count; i++)
		heap[i] = (struct bid){ next_slope(&bidders[i]), &bidders[i] };
	margin = auction(heap, count, &spare);
	if (!margin)
		return;
	for (struct bidder *b = bidders; b < bidders + count; b++)
		b->doubt = fmax(nearness(b->paid, margin),
				nearness(next_slope(b), margin));
	qsort(bidders, count, sizeof(*bidders), most_doubt_first);
	redivide(bidders, count <= CORE_ALL ? count : CORE_SOME, spare);
}

int solve_throughput(const struct alloc_request *request,
		     struct alloc_claim *claims, size_t count, uint64_t spare)
{
	struct bidder *bidders = calloc(count, sizeof(*bidders));
	struct bid *heap = calloc(count, sizeof(*heap));
	struct vertex *vertices, *next;
	size_t nr_vertices = 1;
	int err = -ENOMEM;

	for (size_t i = 0; i < count; i++)
		nr_vertices += claims[i].nr_points + 2;
	vertices = reallocarray(NULL, nr_vertices, sizeof(*vertices));
	if (!bidders || !heap || !vertices)
		goto out;

	next = vertices;
	for (size_t i = 0; i < count; i++) {
		struct bidder *bidder = &bidders[i];

		*bidder = (struct bidder){ .request = request,
					   .claim = &claims[i],
					   .previous_loss = INFINITY };
		if (claims[i].previous)
			bidder->previous_loss =
				loss_at(bidder, claims[i].previous) /
				claims[i].weight;
		next = build_hull(bidder, next, spare);
	}
	divide(bidders, heap, count, spare);
	err = 0;
out:
	free(vertices);
	free(heap);
	free(bidders);
	return err;
}
