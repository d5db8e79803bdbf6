// SPDX-License-Identifier: GPL-2.0
#include "cohort.h"

/* No CPU gets from one page to the next in less. */
#define FASTEST_TOUCH_NS 8
/* Neighbours merge if that blurs their depth by less than this part. */
#define MERGE_PART 128
/* Were no two of a full list to merge by this, the oldest would be 2^100 deep. */
#define LAST_MERGE_PART 4

static bool is_in(u32 pool, u32 class)
{
	return pool == PMM_ALL || class >= PMM_CACHE_PAGE;
}

/* Of @by_class, the part in @pool that is no stream. */
static u64 kept_in(u32 pool, const u32 *by_class)
{
	u64 cache = by_class[PMM_CACHE_PAGE];

	return pool == PMM_CACHE ? cache :
				   cache + by_class[PMM_ANON_PAGE] +
					   by_class[PMM_SHMEM_PAGE];
}

/* Old pages may have been replaced unseen, and the count of those found is noisy. */
static u64 unseen_in(const struct pmm_cohorts *cohorts, u32 pool)
{
	return pmm_min(cohorts->unseen[pool],
		       cohorts->unseen[PMM_CACHE] + cohorts->unstacked);
}

void pmm_cohorts_init(struct pmm_cohorts *cohorts, u32 shift,
		      const u64 held[PMM_POOLS])
{
	memcpy(cohorts->unseen, held, sizeof(cohorts->unseen));
	cohorts->unstacked = held[PMM_ALL];
	pmm_cohorts_set_shift(cohorts, shift);
}

void pmm_cohorts_hold(struct pmm_cohorts *cohorts, u32 class, u64 pages)
{
	cohorts->unseen[PMM_ALL] += pages;
	if (is_in(PMM_CACHE, class))
		cohorts->unseen[PMM_CACHE] += pages;
	else
		cohorts->unstacked += pages;
}

/* What is rounded off goes to the next cohort, or many small ones would vanish. */
static u32 thin(u32 samples, u32 from, u32 to, u64 *carried)
{
	u64 pages = ((u64)samples << from) + *carried;

	*carried = pages & ((1ULL << to) - 1);
	return pages >> to;
}

void pmm_cohorts_set_shift(struct pmm_cohorts *cohorts, u32 shift)
{
	u64 carried[PMM_POOLS] = {};

	cohorts->coarsest = pmm_max(cohorts->coarsest, shift);
	for (u32 i = 0; i <= cohorts->count; i++) {
		struct pmm_cohort *cohort = &cohorts->list[i];
		u32 steps = pmm_excess(shift, cohort->shift);

		for (u32 pool = 0; steps && pool < PMM_POOLS; pool++) {
			cohort->pages[pool] = thin(cohort->pages[pool],
						   cohort->shift, shift,
						   &carried[pool]);
			cohort->holes[pool] >>= steps;
			cohort->freed[pool] >>= steps;
		}
		cohort->streamed >>= steps;
		cohort->shift += steps;
	}
	cohorts->list[0].shift = shift;
}

/* Settles whether a page's first touch finds an old page or makes a new one. */
static void settle_origin(struct pmm_cohorts *cohorts, struct pmm_mark *mark,
			  u32 level)
{
	u64 weight = 1ULL << cohorts->coarsest, *unseen = cohorts->unseen;
	u64 left = is_in(PMM_CACHE, mark->class) ?
			   unseen[PMM_CACHE] :
			   pmm_excess(unseen[PMM_ALL], unseen[PMM_CACHE]);

	if (mark->origin == PMM_PERHAPS_OLD && level >= cohorts->coarsest)
		mark->origin = left > weight / 2 ? PMM_OLD : PMM_NEW;
	if (mark->origin == PMM_NEW)
		return;
	if (mark->class == PMM_STREAM_PAGE)
		mark->class = PMM_CACHE_PAGE;
	/* It was not always sampled, and another page has stood for it. */
	if (level < cohorts->coarsest) {
		mark->origin = PMM_NEW;
		return;
	}
	cohorts->found[mark->class] += weight;
	for (u32 pool = 0; mark->origin == PMM_OLD && pool < PMM_POOLS; pool++)
		if (is_in(pool, mark->class))
			unseen[pool] -= pmm_min(left, weight);
}

void pmm_cohorts_touch(struct pmm_cohorts *cohorts, struct pmm_mark *mark,
		       u32 level)
{
	if (!pmm_mark_seen(*mark))
		settle_origin(cohorts, mark, level);
	else if (!mark->cohort && mark->class == PMM_STREAM_PAGE)
		mark->class = PMM_CACHE_PAGE;
	mark->touched = true;
}

void pmm_cohorts_free(struct pmm_cohorts *cohorts, struct pmm_mark mark)
{
	struct pmm_cohort *cohort =
		&cohorts->list[mark.touched ? 0 : mark.cohort];

	if (!pmm_mark_seen(mark) || mark.class == PMM_STREAM_PAGE)
		return;
	for (u32 pool = 0; pool < PMM_POOLS && is_in(pool, mark.class);
	     pool++) {
		cohort->freed[pool]++;
		if (mark.touched || mark.cohort == cohorts->count)
			cohorts->spent[pool] += 1ULL << cohort->shift;
	}
}

void pmm_roll_begin(struct pmm_roll *roll, const struct pmm_cohorts *cohorts)
{
	memset(roll->heads, 0, (cohorts->count + 1) * sizeof(roll->heads[0]));
	memset(roll->singles, 0,
	       (cohorts->count + 1) * sizeof(roll->singles[0]));
	roll->unseen = 0;
	roll->forget_before = 0;
	roll->forget_all_before = 0;
	roll->turnover = 0;
}

/**
 * struct closing - one pool's part of closing a round, in pages
 * @cohorts: the stack
 * @roll: its marks
 * @round: see there
 * @curve: takes the counts
 * @pool: see enum pmm_pool
 * @stacked: in the stack before the round, streams aside
 * @returned: those of them that were touched in it
 * @arrived: first touched in it, streams aside
 * @streaming: streams that were touched in it
 * @population: all that is known, seen or not
 */
struct closing {
	struct pmm_cohorts *cohorts;
	struct pmm_roll *roll;
	const struct pmm_round *round;
	struct pmm_curve *curve;
	u32 pool;
	u64 stacked;
	u64 returned;
	u64 arrived;
	u64 streaming;
	u64 population;
};

/* How far @pages may be out, as counted by samples of 2^@shift each. */
static u64 margin(const struct closing *closing, u64 pages, u32 shift)
{
	u64 some = pages >> shift;
	u64 rest = pmm_excess(closing->population >> shift, some);
	u64 variance = pmm_scale(some, rest, some + rest + 1) +
		       pmm_min(some, closing->round->fragments) + 3;

	return shift ? pmm_sqrt(variance * PMM_DEVIATIONS * PMM_DEVIATIONS)
			       << shift :
		       0;
}

/* Counts @pages that came from @least to @most deep. */
static void count_returns(struct closing *closing, u64 pages, u64 least,
			  u64 most, u32 shift)
{
	struct pmm_curve *curve = closing->curve;

	if (!pages)
		return;
	pmm_curve_count(curve, PMM_UPPER + closing->pool,
			most + margin(closing, most, shift), pages);
	if (closing->pool != PMM_ALL)
		return;
	pmm_curve_count(curve, PMM_LOWER,
			pmm_excess(least + 1, margin(closing, least, shift)),
			pages);
	curve->totals[PMM_REFERENCES] += pages >> shift;
}

/*
 * After the rate has risen, a sample that returns still stands for neighbours
 * that now arrive as samples of their own. Those are not new as well.
 */
static void add_up(struct closing *closing)
{
	const struct pmm_cohorts *cohorts = closing->cohorts;
	u64 all_touched = 0;

	for (u32 i = 0; i <= cohorts->count; i++) {
		const u32 *touched = closing->roll->heads[i][true];
		u32 shift = cohorts->list[i].shift;
		u64 back = kept_in(closing->pool, touched) << shift;

		closing->streaming += (u64)touched[PMM_STREAM_PAGE] << shift;
		all_touched += kept_in(closing->pool, touched)
			       << pmm_cohorts_shift(cohorts);
		if (!i)
			continue;
		closing->returned += back;
		closing->stacked +=
			back +
			(kept_in(closing->pool, closing->roll->heads[i][false])
			 << shift);
	}
	closing->arrived = pmm_excess(all_touched, closing->returned);
	closing->population = closing->stacked + closing->arrived +
			      unseen_in(cohorts, closing->pool);
}

/*
 * Linux gives up a page that was used once before any other, so streams add
 * only to the depth of other streams.
 */
static void count_reuses(struct closing *closing)
{
	struct pmm_cohorts *cohorts = closing->cohorts;
	struct pmm_roll *roll = closing->roll;
	u32 pool = closing->pool;
	u64 above = closing->returned + ((u64)cohorts->list[0].freed[pool]
					 << cohorts->list[0].shift);
	u64 holes = 0, most;
	u64 least = 0, streams_least = 0, streams_most = closing->streaming;

	for (u32 i = cohorts->count; i; i--) {
		const u32 *stayed = roll->heads[i][false];
		const u32 *touched = roll->heads[i][true];
		u32 shift = cohorts->list[i].shift;
		u64 back = kept_in(pool, touched) << shift;
		u64 stay = kept_in(pool, stayed) << shift;
		u64 streams_back = (u64)touched[PMM_STREAM_PAGE] << shift;
		u64 streams_stay = (u64)stayed[PMM_STREAM_PAGE] << shift;

		above += stay + ((u64)cohorts->list[i].freed[pool] << shift);
		holes += (u64)cohorts->list[i].holes[pool] << shift;
		/* The pages that arrived have filled the holes first. */
		most = above + pmm_max(holes, closing->arrived);
		streams_most += streams_stay;
		count_returns(closing, back, least, most, shift);
		count_returns(closing, streams_back, least + streams_least,
			      most + streams_most, shift);
		if (pool == PMM_ALL && most > closing->round->frames)
			roll->turnover += back;
		least += stay + back;
		streams_least += streams_stay + streams_back;
		if (least + streams_least > closing->round->deepest)
			roll->forget_before = pmm_max(roll->forget_before, i);
		if (least > closing->round->deepest)
			roll->forget_all_before =
				pmm_max(roll->forget_all_before, i);
	}
}

/* Those that the round used and freed. */
static u64 brief_pages(const struct closing *closing)
{
	return pmm_max(closing->cohorts->spent[closing->pool],
		       closing->pool == PMM_ALL ? closing->round->fleeting : 0);
}

/*
 * An old page that is found was deeper than the whole stack. Up to that depth
 * it is a miss, and the round tells the miss rate; beyond, it tells nothing.
 * That edge lies beyond what the round freed and never recedes, or else no
 * size that is large enough would be judged by it.
 */
static u64 count_found(struct closing *closing)
{
	const u64 *found = closing->cohorts->found;
	u32 shift = pmm_cohorts_shift(closing->cohorts), pool = closing->pool;
	u64 doubt = margin(closing, closing->stacked, shift);
	u64 all = found[PMM_CACHE_PAGE];
	struct pmm_curve *curve = closing->curve;
	u64 most = closing->stacked + brief_pages(closing);
	u64 *edge = &closing->cohorts->edge[pool];
	u32 bin;

	*edge = pmm_max(*edge, most + margin(closing, most, shift));
	bin = pmm_curve_bin(curve, *edge + 1) + 1;
	if (pool == PMM_ALL) {
		all += found[PMM_ANON_PAGE] + found[PMM_SHMEM_PAGE];
		curve->bins[bin][PMM_ANON] += found[PMM_ANON_PAGE];
		curve->bins[bin][PMM_FILE] += all - found[PMM_ANON_PAGE];
		pmm_curve_count(curve, PMM_LOWER,
				pmm_excess(closing->stacked + 1, doubt), all);
	}
	curve->bins[bin][PMM_UPPER + pool] += all;
	curve->bins[bin][PMM_EXPOSED + pool] += closing->round->cpu_ns;
	curve->totals[PMM_FOUND + pool] += all;
	return all;
}

/*
 * A round hides all but the first touch of each page. The others were no deeper
 * than all that it touched, and no more than the CPU had time for. New pages
 * count once they are used again or freed: until then, the work cannot recur.
 */
static void count_hidden(struct closing *closing, u64 found)
{
	u32 shift = pmm_cohorts_shift(closing->cohorts), pool = closing->pool;
	u64 reach = closing->returned + found + brief_pages(closing);

	if (closing->round->crowded)
		reach = pmm_max(reach, closing->round->held[pool]);
	pmm_curve_count(closing->curve, PMM_UPPER + pool,
			reach + margin(closing, reach, shift),
			closing->round->cpu_ns / FASTEST_TOUCH_NS);
}

/* Each new page takes the frame of the shallowest hole that was there before. */
static void fill_holes(struct pmm_cohorts *cohorts, u32 pool, u64 pages)
{
	for (u32 i = cohorts->count + 1; i--;) {
		struct pmm_cohort *cohort = &cohorts->list[i];
		u64 filled =
			pmm_min(cohort->holes[pool], pages >> cohort->shift);

		cohort->holes[pool] += cohort->freed[pool] - filled;
		cohort->freed[pool] = 0;
		pages -= filled << cohort->shift;
	}
}

static void close_pool(struct closing closing)
{
	struct pmm_cohorts *cohorts = closing.cohorts;
	struct pmm_cohort *open = &cohorts->list[0];
	u32 pool = closing.pool;
	u64 found, new;

	add_up(&closing);
	count_reuses(&closing);
	found = count_found(&closing);
	count_hidden(&closing, found);
	new = pmm_excess(closing.arrived, found);
	if (pool == PMM_ALL) {
		open->freed[pool] =
			pmm_max(open->freed[pool],
				closing.round->fleeting >> open->shift);
		closing.roll->touched = closing.returned + closing.arrived;
		if (closing.population > closing.round->frames)
			closing.roll->turnover += closing.arrived;
		closing.curve->totals[PMM_FIRST_TOUCHES] +=
			new +
			((u64)closing.roll->heads[0][true][PMM_STREAM_PAGE]
			 << open->shift);
	}
	fill_holes(cohorts, pool,
		   pool == PMM_ALL ? new + closing.round->fleeting : new);
	cohorts->doubt[pool] =
		margin(&closing, closing.population, open->shift);
	cohorts->spent[pool] = 0;
}

static void recount(struct pmm_cohorts *cohorts, const struct pmm_roll *roll)
{
	struct pmm_cohort *open = &cohorts->list[0];

	for (u32 i = 0; i <= cohorts->count; i++) {
		struct pmm_cohort *cohort = &cohorts->list[i];
		const u32 *members = roll->heads[i][!i];
		const u32 *touched = roll->heads[i][true];

		for (u32 pool = 0; pool < PMM_POOLS; pool++) {
			cohort->pages[pool] = kept_in(pool, members);
			cohort->singles[pool] =
				kept_in(pool, roll->singles[i][0]) +
				kept_in(pool, roll->singles[i][1]);
			if (i)
				open->pages[pool] += kept_in(pool, touched) +
						     touched[PMM_STREAM_PAGE];
		}
		cohort->streamed = members[PMM_STREAM_PAGE];
		cohort->evicted = kept_in(PMM_ALL, roll->singles[i][1]);
	}
}

/* The anonymous and shmem pages in the stack, which are all still held. */
static u64 backed_pages(const struct pmm_cohorts *cohorts)
{
	u64 pages = 0;

	for (u32 i = 0; i <= cohorts->count; i++) {
		const struct pmm_cohort *cohort = &cohorts->list[i];

		pages +=
			(u64)(cohort->pages[PMM_ALL] - cohort->pages[PMM_CACHE])
			<< cohort->shift;
	}
	return pages;
}

static u64 samples_of(const struct pmm_cohort *cohort)
{
	return (u64)cohort->pages[PMM_ALL] + cohort->streamed;
}

static void absorb(struct pmm_cohort *older, const struct pmm_cohort *newer)
{
	u32 steps = older->shift - newer->shift;

	for (u32 pool = 0; pool < PMM_POOLS; pool++) {
		older->pages[pool] += newer->pages[pool];
		older->holes[pool] += newer->holes[pool] >> steps;
		older->singles[pool] += newer->singles[pool];
	}
	older->streamed += newer->streamed;
	older->evicted += newer->evicted;
	if (samples_of(newer))
		older->ended_ns = newer->ended_ns;
}

/* Drops empty cohorts. Merges those within 1 / @part of their depth. */
static void compact(struct pmm_cohorts *cohorts, u16 *numbers, u32 part)
{
	struct pmm_cohort *list = cohorts->list;
	u64 above = 0;
	u32 kept = 0;

	for (u32 i = 1; i <= cohorts->count; i++)
		above += samples_of(&list[i]);
	for (u32 i = 1; i <= cohorts->count; i++) {
		u64 samples = samples_of(&list[i]);

		above -= samples;
		/* A hole under the deepest page adds to no distance. */
		if (kept && (!samples || (list[kept].shift == list[i].shift &&
					  samples_of(&list[kept]) + samples <=
						  above / part)))
			absorb(&list[kept], &list[i]);
		else if (samples)
			list[++kept] = list[i];
		numbers[i] = kept;
	}
	cohorts->count = kept;
}

void pmm_cohorts_close(struct pmm_cohorts *cohorts, struct pmm_roll *roll,
		       const struct pmm_round *round, struct pmm_curve *curve)
{
	struct pmm_cohort *open = &cohorts->list[0];
	u64 held = round->held[PMM_ALL] - round->held[PMM_CACHE];
	u64 *unseen = cohorts->unseen, backed;

	pmm_curve_coarsen(curve, open->shift);
	curve->sample_shift = open->shift;
	for (u32 pool = 0; pool < PMM_POOLS; pool++)
		close_pool((struct closing){ .cohorts = cohorts,
					     .roll = roll,
					     .round = round,
					     .curve = curve,
					     .pool = pool });
	memset(cohorts->found, 0, sizeof(cohorts->found));

	/* No less is left than the samples show, and no more than is held. */
	backed = pmm_clamp(unseen[PMM_ALL] - unseen[PMM_CACHE],
			   (u64)roll->unseen << cohorts->coarsest, held);
	unseen[PMM_CACHE] = pmm_min(unseen[PMM_CACHE], round->held[PMM_CACHE]);
	unseen[PMM_ALL] = unseen[PMM_CACHE] + backed;

	recount(cohorts, roll);
	cohorts->unstacked = pmm_excess(held, backed_pages(cohorts));
	compact(cohorts, roll->numbers,
		cohorts->count < PMM_MAX_COHORTS ? MERGE_PART :
						   LAST_MERGE_PART);
	open->ended_ns = round->ended_ns;
	roll->numbers[0] = ++cohorts->count;
	cohorts->list[cohorts->count] = *open;
	*open = (struct pmm_cohort){ .shift = open->shift };
}

/* A page that the open round has found is no longer unseen, and not yet in a cohort. */
static u64 unstacked_in(const struct pmm_cohorts *cohorts, u32 pool)
{
	u64 found = cohorts->found[PMM_CACHE_PAGE];

	if (pool == PMM_CACHE)
		return cohorts->unseen[PMM_CACHE] + found;
	return found + pmm_min(cohorts->unseen[PMM_ALL] +
				       cohorts->found[PMM_ANON_PAGE] +
				       cohorts->found[PMM_SHMEM_PAGE],
			       cohorts->unseen[PMM_CACHE] + cohorts->unstacked);
}

struct pmm_standing pmm_cohorts_standing(const struct pmm_cohorts *cohorts,
					 u64 since_ns)
{
	struct pmm_standing standing = { .unseen = unstacked_in(cohorts,
								PMM_ALL) };

	for (u32 pool = 0; pool < PMM_POOLS; pool++)
		standing.depth[pool] =
			unstacked_in(cohorts, pool) + cohorts->doubt[pool];
	for (u32 i = 1; i <= cohorts->count; i++) {
		const struct pmm_cohort *cohort = &cohorts->list[i];

		standing.stacked += samples_of(cohort) << cohort->shift;
		for (u32 pool = 0; pool < PMM_POOLS; pool++)
			standing.depth[pool] += (u64)cohort->pages[pool]
						<< cohort->shift;
		if (cohort->ended_ns <= since_ns)
			continue;
		standing.active += samples_of(cohort) << cohort->shift;
		standing.streamed += (u64)cohort->streamed << cohort->shift;
		standing.evicted += (u64)cohort->evicted << cohorts->coarsest;
		for (u32 pool = 0; pool < PMM_POOLS; pool++)
			standing.singles[pool] += (u64)cohort->singles[pool]
						  << cohorts->coarsest;
	}
	return standing;
}
