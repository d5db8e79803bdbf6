// SPDX-License-Identifier: GPL-2.0
/* Each policy in one size of memory: where it faults, and what it evicts. */
#include "policy/stacks.h"
#include "walk.h"

struct simulation {
	struct subject *subject;
	struct run *runs[MAX_POLICIES];
	/* Each region's own stack, of its places. */
	struct lru_stack stacks[MAX_REGIONS];
	/* The frames that each holds under LRU, weighted by LRU's faults. */
	double held[MAX_REGIONS];
	u64 weighed_faults;
};

static void count_reuse(struct simulation *simulation, u32 slice,
			struct page_ref ref, struct spot spot)
{
	struct subject *subject = simulation->subject;
	u32 number = subject->atlas.rows[spot.row].region;
	const struct atlas_region *region = &subject->atlas.regions[number];
	struct lru_stack *stack = &simulation->stacks[number];
	u32 place = spot.place - region->first_place;
	u64 distance, bin;

	if (ref.flags & REF_FREE) {
		lru_stack_free(stack, place);
		return;
	}
	distance = lru_stack_touch(stack, place).distance;
	if (!distance)
		return;
	bin = ((distance - 1) << (subject->reuses.shift - subject->shift)) *
	      REUSE_BINS / region->places;
	series_at(&subject->reuses,
		  slice)[number * REUSE_BINS + pmm_min(bin, REUSE_BINS - 1)]++;
}

/* One reference at a time, to see which of them fault. */
static void run_policy(struct simulation *simulation, u32 policy, u32 slice,
		       const struct replay_step *step, const struct spot *spots)
{
	struct subject *subject = simulation->subject;
	u64 *faults = series_at(&subject->outcomes[policy].faults, slice);
	u64 *firsts = series_at(&subject->first_touches, slice);
	struct run *run = simulation->runs[policy];
	struct replay_step single = { .count = 1 };

	for (size_t i = 0; i < step->count; i++) {
		const struct page_ref *ref = &step->refs[i];
		struct spot spot = spots[i];

		if (spot.place != NOWHERE && !(ref->flags & REF_FREE) &&
		    !cache_holds(run->cache, ref->page)) {
			if (cache_knows(run->cache, ref->page))
				faults[spot.row]++;
			else if (policy == LRU_POLICY)
				firsts[spot.row]++;
		}
		single.refs = ref;
		run_step(run, &single);
	}
}

static void take_references(void *context, u32 slice,
			    const struct replay_step *step,
			    const struct spot *spots)
{
	struct simulation *simulation = context;

	for (size_t i = 0; i < step->count; i++)
		if (spots[i].place != NOWHERE)
			count_reuse(simulation, slice, step->refs[i], spots[i]);
	for (u32 i = 0; i < simulation->subject->nr_outcomes; i++)
		run_policy(simulation, i, slice, step, spots);
}

static void note_event(void *context, u64 time, const struct replay_step *step)
{
	struct simulation *simulation = context;

	for (u32 i = 0; i < simulation->subject->nr_outcomes; i++)
		run_step(simulation->runs[i], step);
}

static void count_dead_time(struct series *series, u32 slice,
			    const struct lifetimes *lifetimes)
{
	const struct distribution *thousandths =
		&lifetimes->of[LIFE_DEAD_SHARE][IN_REFERENCES];
	u64 below = 0;

	for (u32 bin = 1; bin <= DEAD_BINS; bin++) {
		u64 count = distribution_up_to(thousandths,
					       1000 * bin / DEAD_BINS -
						       (bin < DEAD_BINS));

		series_reach(series, slice, bin - 1, count - below);
		below = count;
	}
}

static void weigh_regions(struct simulation *simulation)
{
	const struct cache *cache = simulation->runs[LRU_POLICY]->cache;
	const struct atlas *atlas = &simulation->subject->atlas;
	u64 faults = cache->view.faults - cache->cold;
	double weight = (double)(faults - simulation->weighed_faults);

	simulation->weighed_faults = faults;
	for (u32 page = 0; weight > 0 && page < cache->table->count; page++) {
		struct spot spot;

		if (!cache_holds(cache, page))
			continue;
		spot = locate(&simulation->subject->locator,
			      (struct page_ref){ page, 0 });
		if (spot.place != NOWHERE)
			simulation->held[atlas->rows[spot.row].region] +=
				weight;
	}
}

static void leave_slice(void *context, u32 slice)
{
	struct simulation *simulation = context;
	struct subject *subject = simulation->subject;

	for (u32 i = 0; i < subject->nr_outcomes; i++)
		count_dead_time(&subject->outcomes[i].dead, slice,
				simulation->runs[i]->lifetimes);
	weigh_regions(simulation);
}

/* The regions that fault most under LRU get a trial. */
static void choose_trials(struct simulation *simulation)
{
	struct subject *subject = simulation->subject;
	const struct series *faults = &subject->outcomes[LRU_POLICY].faults;
	const struct atlas *atlas = &subject->atlas;
	struct ranked regions[MAX_REGIONS] = {};

	for (u32 row = 0; row < atlas->nr_rows; row++) {
		struct ranked *region = &regions[atlas->rows[row].region];

		region->item = atlas->rows[row].region;
		region->weight += series_sum(faults, row);
	}
	rank(regions, MAX_REGIONS);
	for (u32 i = 0; i < MAX_TRIALS && regions[i].weight; i++) {
		u64 frames = (u64)(simulation->held[regions[i].item] /
					   (double)simulation->weighed_faults +
				   0.5);

		if (frames >= MIN_SAMPLED_FRAMES)
			subject->trials[subject->nr_trials++] =
				(struct trial){ regions[i].item,
						frames << faults->shift };
	}
}

static bool prepare(struct simulation *simulation, u32 shift)
{
	struct subject *subject = simulation->subject;
	u32 slices = subject->timeline.slices, rows = subject->atlas.nr_rows;

	series_init(&subject->first_touches, slices, rows, shift);
	series_init(&subject->reuses, slices,
		    subject->atlas.nr_regions * REUSE_BINS, shift);
	for (u32 i = 0; i < subject->nr_outcomes; i++) {
		struct outcome *outcome = &subject->outcomes[i];
		const struct run_setup setup = { .policy = outcome->name,
						 .frames = subject->frames,
						 .future = &subject->future,
						 .lifetimes = true };

		series_init(&outcome->faults, slices, rows, shift);
		series_init(&outcome->dead, slices, DEAD_BINS, shift);
		simulation->runs[i] =
			run_create(&setup, subject->replay, subject->problem);
		if (!simulation->runs[i])
			return false;
		outcome->clairvoyant = run_needs_future(simulation->runs[i]);
	}
	return true;
}

bool simulate(struct subject *subject)
{
	struct simulation *simulation = must_alloc(1, sizeof(*simulation));
	u32 shift = subject->request->fixed_rate ?
			    subject->shift :
			    walk_shift(subject, MAX_REFERENCES,
				       MAX_SAMPLED_PAGES, subject->frames);
	bool ok;

	simulation->subject = subject;
	ok = walk_ahead(subject, shift) && prepare(simulation, shift) &&
	     walk(subject,
		  &(struct walk){ "simulating", take_references, note_event,
				  leave_slice, simulation });
	if (ok)
		choose_trials(simulation);
	for (u32 i = 0; i < MAX_POLICIES; i++)
		run_destroy(simulation->runs[i]);
	for (u32 i = 0; i < MAX_REGIONS; i++)
		lru_stack_destroy(&simulation->stacks[i]);
	free(simulation);
	return ok;
}
