// SPDX-License-Identifier: GPL-2.0
#include "curves.h"

#include <strings.h>

#include "policy/stacks.h"

/* How many references ahead memory is asked for. */
#define LEAD 16

/* References by distance; distance 0 is for first touches. */
struct histogram {
	/* Indexed by distance, in sampled pages. */
	u64 *dense;
	size_t dense_capacity;
	/* Where rates mix, distances are real pages and far apart. */
	struct curve_point *sparse;
	size_t sparse_capacity;
	struct keymap positions;
};

struct curve_builder {
	enum curve_kind kind;
	u32 shift;
	struct lru_stack lru;
	struct mru_stack mru;
	struct histogram anon, file;
	/* The module's stack, and its page numbers made dense. */
	struct lru_stack module;
	struct keymap ids;
};

struct curve_builder *curve_builder_create(enum curve_kind kind, u32 shift)
{
	struct curve_builder *builder = must_alloc(1, sizeof(*builder));

	builder->kind = kind;
	builder->shift = shift;
	return builder;
}

static void histogram_destroy(struct histogram *histogram)
{
	free(histogram->dense);
	free(histogram->sparse);
	keymap_clear(&histogram->positions);
}

void curve_builder_destroy(struct curve_builder *builder)
{
	if (!builder)
		return;
	lru_stack_destroy(&builder->lru);
	mru_stack_destroy(&builder->mru);
	lru_stack_destroy(&builder->module);
	keymap_clear(&builder->ids);
	histogram_destroy(&builder->anon);
	histogram_destroy(&builder->file);
	free(builder);
}

static struct histogram *histogram_for(struct curve_builder *builder,
				       const struct pathmm_trace_record *record)
{
	return record->flags & PATHMM_TRACE_FILE ? &builder->file :
						   &builder->anon;
}

static void count_dense(struct histogram *histogram, u32 distance)
{
	RESERVE(histogram->dense, histogram->dense_capacity, distance + 1UL);
	histogram->dense[distance]++;
}

static void count_sparse(struct histogram *histogram, struct pmm_reuse reuse)
{
	u32 at = keymap_number(&histogram->positions, 0, reuse.distance);

	RESERVE(histogram->sparse, histogram->sparse_capacity, at + 1UL);
	histogram->sparse[at].frames = reuse.distance;
	histogram->sparse[at].misses += 1ULL << reuse.shift;
}

static void add_record(struct curve_builder *builder, u64 cgroup,
		       const struct pathmm_trace_record *record)
{
	struct lru_stack *stack = &builder->module;
	u32 page = keymap_get(&builder->ids, record->id, cgroup);

	switch (record->type) {
	case PATHMM_TRACE_RATE:
		lru_stack_set_shift(stack, record->shift);
		break;
	case PATHMM_TRACE_ACCESS:
		/* A recording may begin after the last change of rate. */
		if (record->shift != stack->core.shift)
			lru_stack_set_shift(stack, record->shift);
		page = keymap_number(&builder->ids, record->id, cgroup);
		/* In case that the free of the number's last page was dropped. */
		if (record->flags & PATHMM_TRACE_FIRST)
			lru_stack_free(stack, page);
		count_sparse(histogram_for(builder, record),
			     lru_stack_touch(stack, page));
		break;
	case PATHMM_TRACE_FREE:
		lru_stack_free(stack, page);
		break;
	case PATHMM_TRACE_FORGET:
		lru_stack_forget(stack, page);
		break;
	default:
		break;
	}
}

#define NO_DISTANCE 0xffffffffU

static u32 measure(struct curve_builder *builder, struct page_ref ref)
{
	bool mru = builder->kind == CURVE_MRU;

	if (!(ref.flags & REF_FREE))
		return mru ? mru_stack_touch(&builder->mru, ref.page) :
			     lru_stack_touch(&builder->lru, ref.page).distance;
	if (mru)
		mru_stack_free(&builder->mru, ref.page);
	else
		lru_stack_free(&builder->lru, ref.page);
	return NO_DISTANCE;
}

void curve_builder_add(struct curve_builder *builder,
		       const struct replay_step *step)
{
	const struct trace_event *event = &step->event;
	u32 distances[TRACE_BATCH];

	if (builder->kind == CURVE_LRU && event->type == TRACE_RECORDS) {
		for (size_t i = 0; i < event->records.count; i++)
			add_record(builder, event->cgroup,
				   &event->records.items[i]);
		return;
	}
	for (size_t i = 0; i < step->count; i++) {
		if (i + LEAD < step->count)
			lru_stack_prefetch(&builder->lru,
					   step->refs[i + LEAD].page);
		distances[i] = measure(builder, step->refs[i]);
	}
	/* In a loop of its own, these cache misses overlap. */
	for (size_t i = 0; i < step->count; i++) {
		struct histogram *histogram =
			step->records ?
				histogram_for(builder, step->records[i]) :
				&builder->anon;

		if (distances[i] != NO_DISTANCE)
			count_dense(histogram, distances[i]);
	}
}

void curve_builder_count(struct curve_builder *builder, u32 distance)
{
	count_dense(&builder->anon, distance);
}

static size_t histogram_room(const struct histogram *histogram)
{
	return histogram->dense_capacity + histogram->positions.count;
}

static void gather(struct miss_curve *curve, const struct histogram *histogram,
		   u32 shift)
{
	for (u64 i = 0; i < histogram->dense_capacity; i++)
		if (histogram->dense[i])
			curve->points[curve->count++] = (struct curve_point){
				i << shift, histogram->dense[i] << shift
			};
	for (size_t i = 0; i < histogram->positions.count; i++)
		curve->points[curve->count++] = histogram->sparse[i];
}

static int compare_points(const void *a, const void *b)
{
	const struct curve_point *x = a, *y = b;

	return order_of(x->frames, y->frames);
}

static void sort_points(struct miss_curve *curve)
{
	size_t kept = 0;

	for (size_t i = 1; i < curve->count; i++) {
		if (curve->points[i - 1].frames <= curve->points[i].frames)
			continue;
		qsort(curve->points, curve->count, sizeof(*curve->points),
		      compare_points);
		break;
	}
	for (size_t i = 1; i < curve->count; i++) {
		if (curve->points[i].frames == curve->points[kept].frames)
			curve->points[kept].misses += curve->points[i].misses;
		else
			curve->points[++kept] = curve->points[i];
	}
	curve->count = kept + 1;
}

struct miss_curve curve_builder_result(const struct curve_builder *builder,
				       enum curve_part part)
{
	struct miss_curve curve = {
		.points = must_alloc(1 + histogram_room(&builder->anon) +
					     histogram_room(&builder->file),
				     sizeof(*curve.points)),
		.count = 1,
	};
	u64 beyond = 0;

	if (part != CURVE_FILE)
		gather(&curve, &builder->anon, builder->shift);
	if (part != CURVE_ANON)
		gather(&curve, &builder->file, builder->shift);
	sort_points(&curve);
	curve.cold = curve.points[0].misses;
	for (size_t i = curve.count; i--;) {
		u64 here = curve.points[i].misses;

		curve.points[i].misses = beyond;
		beyond += here;
	}
	return curve;
}

u64 miss_curve_at(const struct miss_curve *curve, u64 frames)
{
	size_t low = 0, high = curve->count;

	while (high - low > 1) {
		size_t middle = low + (high - low) / 2;

		if (curve->points[middle].frames <= frames)
			low = middle;
		else
			high = middle;
	}
	return curve->points[low].misses;
}

struct builders {
	struct curve_builder *items[MAX_LIST];
	size_t count;
};

static void build(void *context, const struct replay_step *step)
{
	const struct builders *builders = context;

	for (size_t i = 0; i < builders->count; i++)
		curve_builder_add(builders->items[i], step);
}

static bool create_builders(const struct sim_options *options, u32 shift,
			    struct builders *builders, struct problem *problem)
{
	for (size_t i = 0; i < options->policies.count; i++) {
		const char *policy = options->policies.items[i];
		enum curve_kind kind =
			options->replay.shift ? CURVE_SAMPLED_LRU : CURVE_LRU;

		if (!strcasecmp(policy, "mru"))
			kind = CURVE_MRU;
		else if (strcasecmp(policy, "lru") != 0)
			return problem_set(
				problem,
				"only lru and mru have a one-pass curve; for %s, give --frames without --curve",
				policy);
		builders->items[builders->count++] =
			curve_builder_create(kind, shift);
	}
	return true;
}

bool curves_measure(struct trace_curves *curves,
		    const struct sim_options *options, struct problem *problem)
{
	struct replay *replay =
		sim_open(&options->replay, options->traces.items[0], problem);
	struct builders builders = { 0 };
	bool ok =
		replay &&
		create_builders(options, replay->shift, &builders, problem) &&
		sim_read(options, replay, "reading", build, &builders, problem);

	if (ok) {
		sim_warn(options, replay, replay->has_records);
		curves->page_bytes = replay->page_bytes;
		curves->footprint = sim_footprint(replay);
	}
	for (size_t i = 0; ok && i < builders.count; i++) {
		struct miss_curve *curve = &curves->items[i];

		*curve = curve_builder_result(builders.items[i], CURVE_ALL);
		/* Where the rate changed, the curve weighs references anew. */
		curves->references[i] =
			replay->has_records ?
				curve->cold + curve->points[0].misses :
				replay->references;
	}
	while (builders.count)
		curve_builder_destroy(builders.items[--builders.count]);
	replay_close(replay);
	return ok;
}
