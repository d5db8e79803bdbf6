// SPDX-License-Identifier: GPL-2.0
#include "tenants.h"

#include "allocate/allocate.h"
#include "policy/stacks.h"

/* The allocator gets each curve at this many sizes. */
#define CLAIM_POINTS 512

/* A tenant's place in the merged trace. */
struct lane {
	struct replay_step step;
	size_t next;
	u64 done;
	bool ended;
	/* For each of its pages, the number in the shared stack plus one. */
	u32 *numbers;
	size_t capacity;
	struct curve_builder *builder;
};

struct opening {
	struct tenants *tenants;
	const char *path;
	struct problem *problem;
};

static bool add_tenant(void *context, struct replay *replay,
		       const struct replay *whole)
{
	const struct opening *opening = context;
	const char *name = replay == whole ? opening->path :
					     replay->cgroup_path;
	struct tenants *tenants = opening->tenants;

	if (tenants->count == MAX_TENANTS) {
		replay_close(replay);
		return problem_set(opening->problem,
				   "at most %d traces can share memory",
				   MAX_TENANTS);
	}
	tenants->items[tenants->count++] =
		(struct tenant){ .name = must_strdup(name), .replay = replay };
	tenants->shift = pmm_max(tenants->shift, replay->shift);
	tenants->page_bytes = tenants->items[0].replay->page_bytes;
	if (replay->page_bytes == tenants->page_bytes)
		return true;
	return problem_set(
		opening->problem,
		"%s has pages of %llu bytes, unlike the first trace; give --page-size",
		name, replay->page_bytes);
}

struct solo {
	struct curve_builder *builder;
	u64 length;
};

static void add_solo_step(void *context, const struct replay_step *step)
{
	struct solo *solo = context;

	curve_builder_add(solo->builder, step);
	solo->length += step->count;
}

static bool measure_alone(struct tenant *tenant,
			  const struct sim_options *options, u32 shift,
			  struct problem *problem)
{
	struct solo solo = { curve_builder_create(CURVE_SAMPLED_LRU, shift),
			     0 };
	struct replay *replay = tenant->replay;
	bool ok;

	replay->shift = shift;
	ok = replay_rewind(replay) &&
	     sim_pass(options, replay, "reading", add_solo_step, &solo) &&
	     sim_found_references(replay, tenant->name, problem);
	tenant->alone = curve_builder_result(solo.builder, CURVE_ALL);
	tenant->length = solo.length;
	tenant->references = replay->references;
	tenant->footprint = sim_footprint(replay);
	curve_builder_destroy(solo.builder);
	if (ok)
		sim_warn(options, replay, 0);
	return ok && replay_rewind(replay);
}

/* Recordings that overlap in time were made side by side. */
static bool on_one_clock(const struct tenants *tenants)
{
	u64 last_start = 0, first_end = UINT64_MAX;

	for (size_t i = 0; i < tenants->count; i++) {
		const struct replay *replay = tenants->items[i].replay;

		if (!replay->has_records)
			return false;
		last_start = pmm_max(last_start, replay->start_ns);
		first_end = pmm_min(first_end, replay->end_ns);
	}
	return last_start < first_end;
}

static bool refill(struct lane *lane, struct replay *replay)
{
	while (!lane->ended && lane->next == lane->step.count) {
		int status = replay_next(replay, &lane->step);

		if (status < 0)
			return false;
		lane->ended = !status;
		lane->next = 0;
	}
	return true;
}

/* Without a clock, traces advance so that they all end together. */
static double due_at(const struct lane *lane, const struct tenant *tenant,
		     bool by_time)
{
	if (by_time && lane->step.records)
		return (double)lane->step.records[lane->next]->time_ns;
	return ((double)lane->done + 0.5) / (double)tenant->length;
}

static void advance(struct lane *lane, struct lru_stack *stack, u32 *nr_pages)
{
	struct page_ref ref = lane->step.refs[lane->next++];
	u32 page;

	lane->done++;
	RESERVE(lane->numbers, lane->capacity, ref.page + 1UL);
	lane->numbers[ref.page] = lane->numbers[ref.page] ?: ++*nr_pages;
	page = lane->numbers[ref.page] - 1;
	if (ref.flags & REF_FREE)
		lru_stack_free(stack, page);
	else
		curve_builder_count(lane->builder,
				    lru_stack_touch(stack, page).distance);
}

static bool merge(struct tenants *tenants, struct lane *lanes,
		  struct lru_stack *stack, struct progress *progress)
{
	bool by_time = on_one_clock(tenants);
	u32 nr_pages = 0;

	for (;;) {
		struct lane *first = NULL;
		double first_due = 0;

		for (size_t i = 0; i < tenants->count; i++) {
			double due;

			if (!refill(&lanes[i], tenants->items[i].replay))
				return false;
			if (lanes[i].ended)
				continue;
			due = due_at(&lanes[i], &tenants->items[i], by_time);
			if (!first || due < first_due) {
				first = &lanes[i];
				first_due = due;
			}
		}
		if (!first)
			return true;
		if (first == lanes && !first->next)
			progress_update(progress, tenants->items[0].replay);
		advance(first, stack, &nr_pages);
	}
}

static bool measure_shared(struct tenants *tenants,
			   const struct sim_options *options)
{
	struct progress progress = progress_begin(options, "merging");
	struct lane *lanes = must_alloc(tenants->count, sizeof(*lanes));
	struct lru_stack stack = { 0 };
	bool ok;

	for (size_t i = 0; i < tenants->count; i++)
		lanes[i].builder =
			curve_builder_create(CURVE_SAMPLED_LRU, tenants->shift);
	ok = merge(tenants, lanes, &stack, &progress);
	progress_end(&progress);
	for (size_t i = 0; i < tenants->count; i++) {
		tenants->items[i].shared =
			curve_builder_result(lanes[i].builder, CURVE_ALL);
		curve_builder_destroy(lanes[i].builder);
		free(lanes[i].numbers);
	}
	lru_stack_destroy(&stack);
	free(lanes);
	return ok;
}

bool tenants_measure(struct tenants *tenants, const struct sim_options *options,
		     struct problem *problem)
{
	const char *const *cgroup = &options->replay.cgroup;

	for (size_t i = 0; i < options->traces.count; i++) {
		struct opening opening = { tenants, options->traces.items[i],
					   problem };

		if (!replay_each_cgroup(opening.path, options->replay, cgroup,
					!!*cgroup, add_tenant, &opening,
					problem))
			return false;
	}
	for (size_t i = 0; i < tenants->count; i++)
		if (!measure_alone(&tenants->items[i], options, tenants->shift,
				   problem))
			return false;
	return measure_shared(tenants, options);
}

void tenants_destroy(struct tenants *tenants)
{
	for (size_t i = 0; i < tenants->count; i++) {
		free(tenants->items[i].name);
		free(tenants->items[i].alone.points);
		free(tenants->items[i].shared.points);
		replay_close(tenants->items[i].replay);
	}
}

static size_t claim_points(const struct miss_curve *curve, u64 budget,
			   struct alloc_point *points)
{
	u64 reach = pmm_min(curve->points[curve->count - 1].frames, budget);
	u64 steps = pmm_min(reach, CLAIM_POINTS - 1);

	for (u64 i = 0; i <= steps; i++) {
		points[i].size = i ? reach * i / steps : 0;
		points[i].stall = (double)miss_curve_at(curve, points[i].size);
	}
	return steps + 1;
}

bool tenants_divide(const struct tenants *tenants, enum division division,
		    u64 budget, u64 *frames)
{
	struct alloc_point *points =
		must_alloc(tenants->count * CLAIM_POINTS, sizeof(*points));
	struct alloc_request request = {
		.goal = division == GREEDY ? ALLOC_GREEDY : ALLOC_THROUGHPUT,
		.budget = budget,
		.fixed_work = true,
	};
	struct alloc_claim claims[MAX_TENANTS];
	bool ok;

	for (size_t i = 0; i < tenants->count; i++)
		claims[i] = (struct alloc_claim){
			.points = points + i * CLAIM_POINTS,
			.nr_points = claim_points(&tenants->items[i].alone,
						  budget,
						  points + i * CLAIM_POINTS),
			.min = budget >= tenants->count,
			.max = UINT64_MAX,
			.weight = 1,
			.size = (budget + i) / tenants->count,
		};
	ok = division < GREEDY || !allocate(&request, claims, tenants->count);
	for (size_t i = 0; i < tenants->count; i++)
		frames[i] = claims[i].size;
	free(points);
	return ok;
}
