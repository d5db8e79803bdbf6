// SPDX-License-Identifier: GPL-2.0
/* Knight's method: sort by x, then count the exchanges of a sort by y. */
#include "kendall.h"

#include <math.h>

static int compare_pairs(const void *a, const void *b)
{
	const struct rank_pair *p = a, *q = b;

	return order_of(p->x, q->x) ?: order_of(p->y, q->y);
}

/* Pairs of pairs that tie in x, in y or in both; equal ones must adjoin. */
static double count_ties(const struct rank_pair *pairs, size_t count, bool by_x,
			 bool by_y)
{
	u64 ties = 0, run = 0;

	for (size_t i = 1; i < count; i++) {
		bool equal = (!by_x || pairs[i].x == pairs[i - 1].x) &&
			     (!by_y || pairs[i].y == pairs[i - 1].y);

		run = equal ? run + 1 : 0;
		ties += run;
	}
	return (double)ties;
}

static double sort_by_y(struct rank_pair *pairs, size_t count)
{
	struct rank_pair *merged = must_alloc(count, sizeof(*merged));
	u64 exchanges = 0;

	for (size_t width = 1; width < count; width *= 2) {
		for (size_t start = 0; start < count; start += 2 * width) {
			size_t middle = pmm_min(start + width, count);
			size_t end = pmm_min(middle + width, count);
			size_t left = start, right = middle;

			for (size_t i = start; i < end; i++) {
				if (left < middle &&
				    (right == end ||
				     pairs[left].y <= pairs[right].y)) {
					merged[i] = pairs[left++];
				} else {
					merged[i] = pairs[right++];
					exchanges += middle - left;
				}
			}
		}
		memcpy(pairs, merged, count * sizeof(*pairs));
	}
	free(merged);
	return (double)exchanges;
}

double kendall_tau(struct rank_pair *pairs, size_t count)
{
	double all = (double)count * ((double)count - 1) / 2;
	double x_ties, y_ties, joint_ties, discordant;

	if (count < 2)
		return NAN;
	qsort(pairs, count, sizeof(*pairs), compare_pairs);
	x_ties = count_ties(pairs, count, true, false);
	joint_ties = count_ties(pairs, count, true, true);
	discordant = sort_by_y(pairs, count);
	y_ties = count_ties(pairs, count, false, true);
	if (x_ties >= all || y_ties >= all)
		return NAN;
	return (all - x_ties - y_ties + joint_ties - 2 * discordant) /
	       sqrt((all - x_ties) * (all - y_ties));
}

static const u32 widths[NR_COUNTER_WIDTHS] = { 1, 2, 4, 8, 16 };

struct page_counts {
	u64 exact;
	u64 noticed[ARRAY_SIZE(widths)];
	/* References in the interval of the latest one. */
	u64 interval, recent;
};

struct counting {
	struct page_counts *pages;
	size_t nr_pages, capacity;
	/* For each page number, its place in @pages plus one. */
	size_t *places;
	size_t place_capacity;
	u64 period, now;
	u32 shift;
};

static void count_use(struct counting *counting, size_t *place)
{
	u64 interval = (counting->now++ << counting->shift) / counting->period;
	struct page_counts *page;

	*place = *place ?: ++counting->nr_pages;
	RESERVE(counting->pages, counting->capacity, *place);
	page = &counting->pages[*place - 1];
	page->recent = page->interval == interval ? page->recent + 1 : 1;
	page->interval = interval;
	page->exact++;
	for (size_t w = 0; w < ARRAY_SIZE(widths); w++)
		page->noticed[w] += page->recent < 1ULL << widths[w];
}

static void count_step(void *context, const struct replay_step *step)
{
	struct counting *counting = context;

	for (size_t i = 0; i < step->count; i++) {
		u32 page = step->refs[i].page;

		RESERVE(counting->places, counting->place_capacity, page + 1UL);
		if (step->refs[i].flags & REF_FREE)
			counting->places[page] = 0;
		else
			count_use(counting, &counting->places[page]);
	}
}

static struct counter_rank rank_by(const struct counting *counting,
				   size_t width)
{
	struct rank_pair *pairs =
		must_alloc(counting->nr_pages, sizeof(*pairs));
	struct counter_rank rank = { widths[width],
				     .pages = (u64)counting->nr_pages
					      << counting->shift };

	for (size_t i = 0; i < counting->nr_pages; i++) {
		pairs[i].x = counting->pages[i].exact;
		pairs[i].y = counting->pages[i].noticed[width];
		rank.noticed += (double)pairs[i].y;
	}
	rank.noticed /= (double)pmm_max(counting->now, 1);
	rank.tau = kendall_tau(pairs, counting->nr_pages);
	free(pairs);
	return rank;
}

bool rank_counters(const struct sim_options *options,
		   struct counter_rank ranks[NR_COUNTER_WIDTHS],
		   struct problem *problem)
{
	struct replay *replay =
		sim_open(&options->replay, options->traces.items[0], problem);
	struct counting counting = { .period = options->period,
				     .shift = replay ? replay->shift : 0 };
	bool ok = replay && sim_read(options, replay, "reading", count_step,
				     &counting, problem);

	if (ok)
		sim_warn(options, replay, 0);
	for (size_t w = 0; ok && w < NR_COUNTER_WIDTHS; w++)
		ranks[w] = rank_by(&counting, w);
	free(counting.pages);
	free(counting.places);
	replay_close(replay);
	return ok;
}
