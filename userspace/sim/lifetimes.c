// SPDX-License-Identifier: GPL-2.0
#include "lifetimes.h"

#include <math.h>

void lifetimes_use(struct lifetimes *lifetimes, u32 page, bool faults)
{
	struct page_life *life;

	RESERVE(lifetimes->pages, lifetimes->capacity, page + 1UL);
	life = &lifetimes->pages[page];
	lifetimes->now[IN_REFERENCES]++;
	lifetimes->now[IN_FAULTS] += faults;
	for (int c = 0; c < NR_LIFE_CLOCKS; c++) {
		u64 now = lifetimes->now[c];

		if (life->evicted) {
			distribution_add(&lifetimes->of[LIFE_R][c],
					 now - life->in[c].used);
			distribution_add(&lifetimes->of[LIFE_W][c],
					 now - life->in[c].evicted);
		}
		if (faults)
			life->in[c].born = now;
		life->in[c].used = now;
	}
	life->evicted = false;
}

void lifetimes_evict(struct lifetimes *lifetimes, u32 page)
{
	struct page_life *life = &lifetimes->pages[page];

	life->evicted = true;
	life->count++;
	for (int c = 0; c < NR_LIFE_CLOCKS; c++) {
		typeof(life->in[c]) *in = &life->in[c];
		u64 live = in->used - in->born;
		u64 dead = lifetimes->now[c] - in->used;
		double step = (double)live - in->mean;

		distribution_add(&lifetimes->of[LIFE_L][c], live);
		distribution_add(&lifetimes->of[LIFE_D][c], dead);
		distribution_add(&lifetimes->of[LIFE_DEAD_SHARE][c],
				 1000 * dead / pmm_max(live + dead, 1));
		if (life->count > 1)
			distribution_add(&lifetimes->of[LIFE_L_CHANGE][c],
					 pmm_max(live, in->length) -
						 pmm_min(live, in->length));
		in->length = live;
		in->evicted = lifetimes->now[c];
		in->mean += step / (double)life->count;
		in->squares += step * ((double)live - in->mean);
	}
}

double page_life_variation(const struct page_life *life, enum life_clock clock)
{
	if (life->in[clock].mean <= 0)
		return 0;
	return sqrt(life->in[clock].squares / (double)life->count) /
	       life->in[clock].mean;
}

static void count_variation(struct lifetimes *lifetimes,
			    const struct page_life *life)
{
	for (int c = 0; life->count > 1 && c < NR_LIFE_CLOCKS; c++)
		distribution_add(&lifetimes->of[LIFE_VARIATION][c],
				 llround(1000 * page_life_variation(life, c)));
}

void lifetimes_free(struct lifetimes *lifetimes, u32 page)
{
	if (page >= lifetimes->capacity)
		return;
	count_variation(lifetimes, &lifetimes->pages[page]);
	memset(&lifetimes->pages[page], 0, sizeof(*lifetimes->pages));
}

void lifetimes_finish(struct lifetimes *lifetimes)
{
	for (size_t page = 0; page < lifetimes->capacity; page++)
		count_variation(lifetimes, &lifetimes->pages[page]);
}

void lifetimes_destroy(struct lifetimes *lifetimes)
{
	for (int q = 0; q < NR_LIFE_QUANTITIES; q++)
		for (int c = 0; c < NR_LIFE_CLOCKS; c++)
			distribution_destroy(&lifetimes->of[q][c]);
	free(lifetimes->pages);
}
