// SPDX-License-Identifier: GPL-2.0
/*
 * PATH's region-specific replacement. Each region keeps an LRU and an MRU
 * curve, follows the policy that is consistently better, and gets the frames
 * that its curve earns. While no region prefers MRU, this is plain LRU.
 *
 * The last few pages used stay in a window, as they would in the PAB: MRU must
 * not take a page that is still being worked on. A use counts on leaving it.
 */
#include "pathmm_policy.h"
#include "stacks.h"

/* Regions get a group when this many of their pages have been seen. */
#define MIN_GROUP_PAGES 8
#define MAX_GROUPS 32
/* Curves have a point at each 64th of the frames. */
#define STEPS 64
#define EPOCHS_TO_SWITCH 2
/* MRU would keep forever a page that has missed so many turns of its loop. */
#define STALE_TURNS 2

enum order {
	BY_LRU,
	BY_MRU
};
enum place {
	OUTSIDE,
	IN_WINDOW,
	IN_GROUP
};

/* Group 0 takes the small regions, and those that come too late. */
struct group {
	struct pathmm_list pages;
	struct lru_stack lru;
	struct mru_stack mru;
	/* Pages are numbered within their group, to keep the stacks small. */
	u32 *unused;
	size_t nr_unused, unused_capacity;
	u32 nr_numbers;
	/* Element i: uses that hit with i steps of frames, but not with less. */
	double hits[2][STEPS + 1];
	enum order order;
	u32 epochs_behind;
	u32 steps;
	/* Uses so far, and between those of one page that LRU would miss. */
	u32 now;
	double turn;
};

struct region_use {
	u32 pages;
	u32 group;
};

struct regions {
	struct group groups[MAX_GROUPS];
	u32 nr_groups;
	struct region_use *uses;
	size_t use_capacity;
	struct pathmm_list window;
	u32 window_option;
	u32 epoch_uses;
	bool any_mru;
};

/* The entry's mark is an enum place, and its word the group's time of use. */
struct region_page {
	struct pathmm_link link;
	u32 region;
	u32 group;
	/* Its number in the group plus one; 0 if it has none. */
	u32 number;
};

static u32 window_size(const struct pathmm_cache *cache)
{
	const struct regions *regions = cache->data;

	return pmm_min(regions->window_option ?:
			       pmm_min(cache->frames / 16 + 1, 64),
		       cache->frames / 2);
}

/* The frames that the groups share. */
static u32 shared_frames(const struct pathmm_cache *cache)
{
	return cache->frames - window_size(cache);
}

/* Returns the hits that each added step buys, at best, and how many to add. */
static double best_gain(const struct group *group, u32 left, u32 *steps)
{
	double best = 0, gain[2] = { 0, 0 }, now[2] = { 0, 0 };

	for (u32 i = 1; i <= group->steps; i++) {
		now[BY_LRU] += group->hits[BY_LRU][i];
		now[BY_MRU] += group->hits[BY_MRU][i];
	}
	/* Look ahead, or the cliff of a loop under LRU is never found. */
	for (u32 more = 1; more <= left; more++) {
		for (int order = BY_LRU; order <= BY_MRU; order++) {
			double each;

			gain[order] += group->hits[order][group->steps + more];
			each = (now[order] + gain[order] -
				(now[BY_LRU] > now[BY_MRU] ? now[BY_LRU] :
							     now[BY_MRU])) /
			       more;
			if (each > best) {
				best = each;
				*steps = more;
			}
		}
	}
	return best;
}

static void share_frames(struct regions *regions)
{
	for (u32 i = 0; i < regions->nr_groups; i++)
		regions->groups[i].steps = 0;
	for (u32 left = STEPS; left;) {
		struct group *winner = NULL;
		u32 won = 0, steps = 0;
		double best = 0;

		for (u32 i = 0; i < regions->nr_groups; i++) {
			double gain =
				best_gain(&regions->groups[i], left, &steps);

			if (gain > best) {
				best = gain;
				winner = &regions->groups[i];
				won = steps;
			}
		}
		if (!winner)
			return;
		winner->steps += won;
		left -= won;
	}
}

static void review_order(struct group *group)
{
	double mine = 0, other = 0;

	for (u32 i = 1; i <= pmm_max(group->steps, 1); i++) {
		mine += group->hits[group->order][i];
		other += group->hits[!group->order][i];
	}
	/* LRU, the default, also wins ties. */
	if (group->order == BY_LRU ? other <= 1.125 * mine + 1 : other < mine)
		group->epochs_behind = 0;
	else if (++group->epochs_behind == EPOCHS_TO_SWITCH) {
		group->order = !group->order;
		group->epochs_behind = 0;
	}
}

static void end_epoch(struct regions *regions)
{
	share_frames(regions);
	regions->any_mru = false;
	for (u32 i = 0; i < regions->nr_groups; i++) {
		struct group *group = &regions->groups[i];

		review_order(group);
		regions->any_mru |= group->order == BY_MRU;
		/* Slowly: a curve must remember a whole pass of a loop. */
		for (u32 step = 1; step <= STEPS; step++) {
			group->hits[BY_LRU][step] *= 31.0 / 32;
			group->hits[BY_MRU][step] *= 31.0 / 32;
		}
	}
}

static void leave_group(struct pathmm_cache *cache, u32 page)
{
	struct region_page *state = pathmm_page_data(cache, page);
	struct regions *regions = cache->data;
	struct group *group = &regions->groups[state->group];

	if (!state->number)
		return;
	lru_stack_forget(&group->lru, state->number - 1);
	mru_stack_free(&group->mru, state->number - 1);
	RESERVE(group->unused, group->unused_capacity, group->nr_unused + 1);
	group->unused[group->nr_unused++] = state->number;
	state->number = 0;
}

static struct group *join_group(struct pathmm_cache *cache, u32 page)
{
	struct region_page *state = pathmm_page_data(cache, page);
	u32 region = pathmm_page(cache, page)->region;
	struct regions *regions = cache->data;
	struct region_use *use;
	struct group *group;

	RESERVE(regions->uses, regions->use_capacity, region + 1UL);
	use = &regions->uses[region];
	use->pages += !state->number || state->region != region;
	state->region = region;
	if (!use->group && regions->nr_groups < MAX_GROUPS &&
	    use->pages >= pmm_max(MIN_GROUP_PAGES, cache->frames / STEPS))
		use->group = regions->nr_groups++;
	if (state->group != use->group)
		leave_group(cache, page);
	state->group = use->group;
	group = &regions->groups[use->group];
	if (!state->number)
		state->number = group->nr_unused ?
					group->unused[--group->nr_unused] :
					++group->nr_numbers;
	return group;
}

static void count_hit(double *hits, u64 depth, u32 frames)
{
	if (depth && depth <= frames)
		hits[(depth * STEPS + frames - 1) / frames]++;
}

static u32 age_of(const struct pathmm_cache *cache, const struct group *group,
		  u32 page)
{
	return group->now - pathmm_entry(cache, page)->word;
}

static void leave_window(struct pathmm_cache *cache, u32 page)
{
	const struct region_page *state = pathmm_page_data(cache, page);
	struct group *group = join_group(cache, page);
	struct regions *regions = cache->data;
	u32 frames = shared_frames(cache);
	u64 depth = lru_stack_touch(&group->lru, state->number - 1).distance;

	if (depth > group->pages.count)
		group->turn += (age_of(cache, group, page) - group->turn) / 64;
	pathmm_entry(cache, page)->word = ++group->now;
	pathmm_list_move(cache, &regions->window, &group->pages, page);
	pathmm_entry(cache, page)->mark = IN_GROUP;
	count_hit(group->hits[BY_LRU], depth, frames);
	count_hit(group->hits[BY_MRU],
		  mru_stack_touch(&group->mru, state->number - 1), frames);
	if (++regions->epoch_uses >= pmm_max(frames / 8, 128)) {
		regions->epoch_uses = 0;
		end_epoch(regions);
	}
}

static void region_evict(struct pathmm_cache *cache, u32 page)
{
	const struct region_page *state = pathmm_page_data(cache, page);
	struct pathmm_entry *entry = pathmm_entry(cache, page);
	struct regions *regions = cache->data;

	if (entry->mark == IN_WINDOW)
		pathmm_list_remove(cache, &regions->window, page);
	else if (entry->mark == IN_GROUP)
		pathmm_list_remove(cache, &regions->groups[state->group].pages,
				   page);
	entry->mark = OUTSIDE;
}

static void region_use(struct pathmm_cache *cache, u32 page)
{
	struct regions *regions = cache->data;

	region_evict(cache, page);
	pathmm_list_add(cache, &regions->window, page);
	pathmm_entry(cache, page)->mark = IN_WINDOW;
	while (regions->window.count > window_size(cache))
		leave_window(cache, regions->window.oldest);
}

static u32 group_victim(const struct pathmm_cache *cache, struct group *group)
{
	u32 oldest = group->pages.oldest;
	const struct region_page *state = pathmm_page_data(cache, oldest);

	if (group->order == BY_LRU)
		return oldest;
	if (age_of(cache, group, oldest) <= STALE_TURNS * group->turn)
		return group->pages.newest;
	mru_stack_free(&group->mru, state->number - 1);
	return oldest;
}

static u32 region_victim(struct pathmm_cache *cache)
{
	struct regions *regions = cache->data;
	struct group *fullest = NULL;
	s64 most = INT64_MIN;

	for (u32 i = 0; regions->any_mru && i < regions->nr_groups; i++) {
		struct group *group = &regions->groups[i];
		s64 surplus = (s64)group->pages.count * STEPS -
			      (s64)group->steps * shared_frames(cache);

		if (group->pages.count && surplus > most) {
			most = surplus;
			fullest = group;
		}
	}
	return fullest ? group_victim(cache, fullest) : PATHMM_NO_PAGE;
}

static bool region_init(struct pathmm_cache *cache)
{
	u32 link = PATHMM_DATA_LINK(offsetof(struct region_page, link));
	struct regions *regions = cache->data;

	for (u32 i = 0; i < MAX_GROUPS; i++)
		pathmm_list_init(&regions->groups[i].pages, link);
	pathmm_list_init(&regions->window, link);
	regions->nr_groups = 1;
	regions->window_option = pathmm_option(cache, "window", 0, 1, 1 << 24);
	return true;
}

static void region_exit(struct pathmm_cache *cache)
{
	struct regions *regions = cache->data;

	for (u32 i = 0; i < regions->nr_groups; i++) {
		lru_stack_destroy(&regions->groups[i].lru);
		mru_stack_destroy(&regions->groups[i].mru);
		free(regions->groups[i].unused);
	}
	free(regions->uses);
}

PATHMM_POLICY(region, .name = "region",
	      .summary = "LRU or MRU for each region, frames balanced (window)",
	      .data_size = sizeof(struct regions),
	      .page_data_size = sizeof(struct region_page), .init = region_init,
	      .exit = region_exit, .on_hit = region_use, .on_load = region_use,
	      .choose_victim = region_victim, .on_evict = region_evict,
	      .on_free = leave_group);
