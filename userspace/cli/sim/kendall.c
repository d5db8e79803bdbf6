// SPDX-License-Identifier: GPL-2.0
/*
 * pathmm sim --kendall: how well saturating counters, read and cleared at
 * intervals, rank pages by their number of references (Faude).
 */
#include "sim.h"
#include "sim/kendall.h"

static const u32 widths[] = { 1, 2, 4, 8, 16 };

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

static void print_taus(const struct sim_options *options,
		       const struct counting *counting)
{
	static const struct column columns[] = {
		{ "bits", COLUMN_COUNT, false },
		{ "period", COLUMN_COUNT, false },
		{ "pages", COLUMN_COUNT, false },
		{ "noticed", COLUMN_REAL, false },
		{ "tau", COLUMN_REAL, false },
		{ 0 }
	};
	struct rank_pair *pairs =
		must_alloc(counting->nr_pages, sizeof(*pairs));
	struct output *output = output_begin(options->format, columns, NULL);

	for (size_t w = 0; w < ARRAY_SIZE(widths); w++) {
		u64 noticed = 0;

		for (size_t i = 0; i < counting->nr_pages; i++) {
			pairs[i].x = counting->pages[i].exact;
			pairs[i].y = counting->pages[i].noticed[w];
			noticed += pairs[i].y;
		}
		output_count(output, widths[w]);
		output_count(output, counting->period);
		output_count(output,
			     (u64)counting->nr_pages << counting->shift);
		output_real(output, (double)noticed /
					    (double)pmm_max(counting->now, 1));
		output_real(output, kendall_tau(pairs, counting->nr_pages));
	}
	output_end(output);
	free(pairs);
}

bool sim_kendall(const struct sim_options *options, struct problem *problem)
{
	struct replay *replay =
		sim_open(&options->replay, options->traces.items[0], problem);
	struct counting counting = { .period = options->period };
	bool ok;

	if (!replay)
		return false;
	counting.shift = replay->shift;
	ok = sim_pass(options, replay, "reading", count_step, &counting) &&
	     sim_found_references(replay, options->traces.items[0], problem);
	if (ok) {
		sim_warn(options, replay, 0);
		print_taus(options, &counting);
	}
	free(counting.pages);
	free(counting.places);
	replay_close(replay);
	return ok;
}
