// SPDX-License-Identifier: GPL-2.0
/* FIFO, or MRU with "mru=1". At the end it prints what its host told it. */
#include <assert.h>
#include <pathmm_policy.h>
#include <stdio.h>
#include <string.h>

struct state {
	struct pathmm_list queue;
	bool mru;
	int hits, faults, evictions, phases, in_table;
};

static bool init(struct pathmm_cache *cache)
{
	struct state *state = cache->data;

	state->mru = pathmm_option(cache, "mru", 0, 0, 1);
	pathmm_list_init(&state->queue, PATHMM_DATA_LINK(0));
	return true;
}

static void report(struct pathmm_cache *cache)
{
	const struct state *state = cache->data;

	fprintf(stderr,
		"frames %u hits %d faults %d evictions %d phases %d last \"%s\" in_table %d\n",
		cache->frames, state->hits, state->faults, state->evictions,
		state->phases, cache->phase, state->in_table);
}

static void on_hit(struct pathmm_cache *cache, uint32_t page)
{
	assert(pathmm_resident(cache, page) && cache->lru.newest == page);
	((struct state *)cache->data)->hits++;
}

static void on_fault(struct pathmm_cache *cache, uint32_t page)
{
	uint32_t before = pathmm_neighbour(cache, page, -1);
	struct state *state = cache->data;

	state->faults++;
	state->in_table +=
		!strcmp(pathmm_region_of(cache, page)->name, "table");
	assert(cache->faulted == page && cache->faults == state->faults);
	assert(!pathmm_resident(cache, page));
	assert(cache->shift || before == PATHMM_NO_PAGE ||
	       pathmm_page(cache, before)->index + 1 ==
		       pathmm_page(cache, page)->index);
}

static void on_load(struct pathmm_cache *cache, uint32_t page)
{
	struct state *state = cache->data;

	pathmm_list_add(cache, &state->queue, page);
	assert(state->queue.count == cache->resident);
}

static uint32_t choose_victim(struct pathmm_cache *cache)
{
	const struct state *state = cache->data;

	return state->mru ? cache->lru.newest : state->queue.oldest;
}

static void on_evict(struct pathmm_cache *cache, uint32_t page)
{
	struct state *state = cache->data;

	pathmm_list_remove(cache, &state->queue, page);
	state->evictions++;
}

static void on_phase(struct pathmm_cache *cache)
{
	((struct state *)cache->data)->phases++;
}

PATHMM_PLUGIN(.name = "witness", .data_size = sizeof(struct state),
	      .page_data_size = sizeof(struct pathmm_link), .init = init,
	      .exit = report, .on_hit = on_hit, .on_fault = on_fault,
	      .on_load = on_load, .choose_victim = choose_victim,
	      .on_evict = on_evict, .on_phase = on_phase);
