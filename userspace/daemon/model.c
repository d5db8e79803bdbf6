// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/model.h"
#include "daemon/util.h"

/* Linux is not exactly LRU, and charges ahead in per-CPU batches. */
#define SIZE_MARGIN 1.02
#define CHARGE_SLACK (768 * KIB)

/* The stall that is assumed at size 0 when the curve cannot see that far. */
#define BLIND_STALL 20.0

/* Under a budget, a smaller surprise than this is not worth a reaction. */
#define BUDGET_TOLERANCE 0.05

#define THRASHING 1.0 /* the stall of half speed */

/* The least part of a tail that is expected to outlast its projection. */
#define MIN_TAIL_DOUBT 0.1

#define READAHEAD 32 /* the pages that a fault on a file reads */
#define SCAN_REACH 8 /* projected to so many times its memory, it is a scan */
#define MIN_REFAULTS 64 /* to measure a cost from */
#define MIN_REFERENCES 32 /* sampled ones, first touches included */
#define GROWTH_EPOCHS 3
#define SPELL_EPOCHS 16

/* A cgroup that streams never stops filling, so the wait for it is bounded. */
#define SETTLE_EPOCHS 30
#define SETTLE_EPOCHS_RIGHTSIZE 300

#define GUARD_EPOCHS 4 /* doubles with each strike */
#define MAX_STRIKES 8
#define FORGIVE_EPOCHS 300

#define EXTRA_POINTS 10 /* two for each ramp */
#define FAR_BYTES (UINT64_C(1) << 50)

static double since(uint64_t now, uint64_t before)
{
	return (double)excess(now, before);
}

static double cost_of(const struct model *model, const struct model_input *in)
{
	return model->cost_ns ?: in->default_cost_ns;
}

/*
 * Memory pressure misses the waits for pages that were not recently active;
 * those show as I/O pressure, beside the I/O that the cgroup does in any case.
 */
static double waiting(struct model *model, const struct model_input *in,
		      const struct activity *epoch)
{
	const struct sample *now = in->sample, *last = &model->last;
	double io = since(now->io_wait_ns, last->io_wait_ns);
	double threads = fmax(1, epoch->cpu / epoch->wall);
	/* BPF times faults, but not the misses of read(). */
	double untimed =
		now->has_faults ?
			fmax(0, epoch->file_refaults -
					READAHEAD * epoch->major_faults) :
			epoch->refaults;

	if (!now->has_pressure)
		return fmin(untimed * cost_of(model, in),
			    threads * epoch->wall);
	if (!model->pressing && epoch->refaults < MIN_REFAULTS)
		model->own_io = fmax(io / epoch->wall, model->own_io * 0.9);
	io = fmax(0, io - model->own_io * epoch->wall);
	return threads * fmin(epoch->wall, io + since(now->memory_wait_ns,
						      last->memory_wait_ns));
}

/* In bytes a nanosecond. A curve that is sampled in bursts moves in jumps. */
static double growth_rate(struct model *model, const struct model_input *in,
			  double wall)
{
	const struct pathmm_curve *curve = in->curve;

	if (!curve)
		return 0;
	if (curve->end_ns && model->curve_ns)
		wall = since(curve->end_ns, model->curve_ns);
	if (wall) {
		model->growth_rate =
			since(curve->stack_bytes, model->stack_bytes) / wall;
		model->stack_bytes = curve->stack_bytes;
	}
	model->curve_ns = curve->end_ns;
	return model->growth_rate;
}

static void record_epoch(struct model *model, const struct model_input *in)
{
	struct activity *epoch =
		&model->history[model->epochs++ % MODEL_HISTORY];
	const struct sample *now = in->sample, *last = &model->last;
	double wait;
	bool timed;

	*epoch = (struct activity){
		.wall = fmax(1, since(now->time_ns, last->time_ns)),
		.cpu = since(now->cpu_ns, last->cpu_ns),
		.refaults = since(now->refaults, last->refaults),
		.file_refaults = since(now->file_refaults, last->file_refaults),
		.major_faults = since(now->major_faults, last->major_faults),
	};
	epoch->resident = (double)now->current * epoch->wall;
	epoch->growth = growth_rate(model, in, epoch->wall) * epoch->wall;
	model->pressing = now->high_events > last->high_events ||
			  add_capped(now->current, CHARGE_SLACK) >= in->limit;
	wait = waiting(model, in, epoch);

	/*
	 * Pressure leaves out most of the fault path, which the kernel books as
	 * system time. That is the cgroup's own work only while it does not wait.
	 * Faults that were timed include it.
	 */
	epoch->system =
		fmax(0, epoch->cpu - since(now->user_ns, last->user_ns));
	timed = now->has_faults && last->has_faults;
	if (timed)
		wait = fmax(wait, since(now->fault_ns, last->fault_ns));
	epoch->paging = fmin(epoch->system, timed ? wait : 2 * wait);
	epoch->work =
		fmax(epoch->cpu - epoch->paging, (epoch->cpu + wait) / 200);
	epoch->lost =
		fmin(timed ? wait : wait + epoch->paging,
		     fmax(wait, fmax(epoch->wall, epoch->cpu) - epoch->work));
	epoch->idle =
		fmax(0, epoch->wall - epoch->work - epoch->lost -
				since(now->cpu_wait_ns, last->cpu_wait_ns));
}

/* Sums the latest epochs: at least one, and as many as fit in @span_ns. */
static struct activity recent(const struct model *model, uint64_t span_ns)
{
	uint64_t count = min_u64(model->epochs, MODEL_HISTORY);
	struct activity sum = { 0 };

	for (uint64_t age = 1; age <= count; age++) {
		const struct activity *epoch =
			&model->history[(model->epochs - age) % MODEL_HISTORY];

		if (age > 1 && sum.wall + epoch->wall / 2 > (double)span_ns)
			break;
		sum.wall += epoch->wall;
		sum.cpu += epoch->cpu;
		sum.work += epoch->work;
		sum.paging += epoch->paging;
		sum.system += epoch->system;
		sum.lost += epoch->lost;
		sum.idle += epoch->idle;
		sum.refaults += epoch->refaults;
		sum.file_refaults += epoch->file_refaults;
		sum.major_faults += epoch->major_faults;
		sum.resident += epoch->resident;
		sum.growth += epoch->growth;
	}
	return sum;
}

/* Work too small to measure would make any miss look like a disaster. */
static double stall_of(double lost, double work, double wall)
{
	return lost / fmax(work, fmax(wall / 1000, 1));
}

static double stall_in(const struct activity *span)
{
	return stall_of(span->lost, span->work, span->wall);
}

static void note_health(struct model *model, const struct model_input *in)
{
	struct activity lately = recent(model, GROWTH_EPOCHS * in->interval_ns);
	struct activity epoch = recent(model, 0);
	uint64_t now = in->sample->current, before = model->last.current;

	model->measured = stall_in(&epoch);
	if (fmax(model->measured, stall_in(&lately)) < THRASHING / 4)
		model->healthy_bytes = max_u64(now, before);
	else if (model->measured > THRASHING &&
		 min_u64(now, before) + CHARGE_SLACK >= model->healthy_bytes)
		model->healthy_bytes = 0;

	/* The stall of a refill stays in @lately for a while. */
	if (!model->pressing && now > before &&
	    epoch.refaults >= MIN_REFAULTS &&
	    model->measured > BUDGET_TOLERANCE)
		model->refill_epochs = GROWTH_EPOCHS + 1;
	else
		model->refill_epochs -= !!model->refill_epochs;
}

/*
 * Refaults include what readahead fetched in vain; major faults leave out what
 * it fetched usefully. The curve's count says where between them misses lie.
 */
static void measure_cost(struct model *model, const struct model_input *in,
			 const struct activity *window)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t size = excess((uint64_t)(window->resident / window->wall),
			       curve->uncovered_bytes);
	double scale = window->wall / (double)curve->window_ns;
	double misses = scale * (pathmm_curve_misses(curve, size) +
				 (double)curve->first_touches);
	double cost;

	if (!(in->sample->has_pressure || in->sample->has_faults) ||
	    window->refaults < MIN_REFAULTS)
		return;
	misses = fmax(misses, fmax(window->major_faults, window->refaults / 8));
	misses = fmin(misses, window->refaults);
	/* In a small cgroup, the kernel forgets what it evicted long ago. */
	misses = fmax(misses, scale * pathmm_curve_misses(curve, 2 * size));
	cost = window->lost / misses;
	cost = fmin(fmax(cost, 1e3), 2e7);
	model->cost_ns = model->cost_ns ? (model->cost_ns + cost) / 2 : cost;
}

/* The stall that one miss in the curve's window stands for. */
static double stall_per_miss(const struct model *model,
			     const struct model_input *in,
			     const struct activity *window)
{
	const struct pathmm_curve *curve = in->curve;
	double wall = (double)curve->window_ns, cpu = (double)curve->cpu_ns;
	double work = window->work * wall / window->wall;

	/* The module's CPU times match its counts exactly; ours lag. */
	if (cpu && window->system)
		work = fmax(cpu - since(curve->cpu_ns, curve->user_ns) *
					    window->paging / window->system,
			    cpu / 200);
	else if (cpu)
		work = cpu;
	return stall_of(cost_of(model, in), work, wall);
}

static bool is_fresh(const struct model_input *in)
{
	const struct pathmm_curve *curve = in->curve;

	return curve && !curve->paused &&
	       (!curve->end_ns ||
		excess(in->sample->time_ns, curve->end_ns) <=
			curve->window_ns + 2 * in->interval_ns);
}

static uint64_t sampled_references(const struct pathmm_curve *curve)
{
	return curve->references +
	       curve->first_touches * curve->page_bytes /
		       max_u64(curve->resolution_bytes, curve->page_bytes);
}

/*
 * Where a growing stack will end, by capture and recapture: the pages not seen
 * yet are taken to be as popular as those in its deeper part. That is exact for
 * uniform access, and infinite for a scan.
 */
static double projected_end(const struct pathmm_curve *curve, double first)
{
	double stack = (double)curve->stack_bytes;
	double growth = (double)(curve->first_touches * curve->page_bytes);
	double mean = fmax(stack, 2 * stack - growth) / 2;
	double deep = pathmm_curve_misses(curve, (uint64_t)(mean / 4));

	return deep ? mean + first / deep * mean * 3 / 4 : INFINITY;
}

/*
 * A stack well beyond what is resident has seen all there is to lose, and a scan
 * that thrashes has nothing to lose. Any other may be about to fit.
 */
static bool is_filling(const struct model *model, const struct model_input *in,
		       const struct activity *lately)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t current = in->sample->current;

	if (!curve->first_touches ||
	    curve->stack_bytes >= current + current / 4)
		return false;
	if (in->rightsize || stall_in(lately) < THRASHING)
		return model->unfinished;
	return projected_end(curve, (double)curve->first_touches) <
	       SCAN_REACH * (double)current;
}

static enum trust judge(struct model *model, const struct model_input *in,
			const struct activity *lately)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t current = in->sample->current;
	uint64_t epochs = in->rightsize ? 4 : 2;
	enum trust trust = TRUST_SOUND;

	if (model->epochs < epochs || curve->window_ns < in->interval_ns ||
	    curve->dropped > curve->references / 10 ||
	    curve->resolution_bytes > max_u64(current / 16, MIB))
		return TRUST_THIN;
	if (sampled_references(curve) < MIN_REFERENCES &&
	    curve->cpu_ns > curve->window_ns / 10)
		trust = TRUST_THIN;
	else if (is_filling(model, in, lately))
		trust = TRUST_FILLING;

	model->unsettled = trust == TRUST_SOUND ? 0 : model->unsettled + 1;
	if (model->unsettled >
	    (in->rightsize ? SETTLE_EPOCHS_RIGHTSIZE : SETTLE_EPOCHS))
		return TRUST_SOUND;
	return trust;
}

static double stall_at(const struct model *model, uint64_t size)
{
	struct alloc_claim claim = { .points = model->points,
				     .nr_points = model->nr_points };

	return alloc_stall(&claim, size);
}

static void add_corner(struct model *model, uint64_t size)
{
	struct alloc_point corner = { size, stall_at(model, size) };
	struct alloc_point *points = model->points;
	size_t at = 0;

	while (at < model->nr_points && points[at].size < size)
		at++;
	if (at < model->nr_points && points[at].size == size)
		return;
	memmove(points + at + 1, points + at,
		(model->nr_points++ - at) * sizeof(*points));
	points[at] = corner;
}

/* Lifts the curve onto a ramp: @stall up to @from, falling to 0 at @to. */
static void add_ramp(struct model *model, uint64_t from, uint64_t to,
		     double stall, bool on_top)
{
	if (from >= to)
		return;
	add_corner(model, from);
	add_corner(model, to);
	for (struct alloc_point *point = model->points; point->size < to;
	     point++) {
		double ramp = stall *
			      fmin(1, since(to, point->size) / since(to, from));

		point->stall = on_top ? point->stall + ramp :
					fmax(point->stall, ramp);
	}
}

/* The memory.high at which the curve's pages have @size to themselves. */
static uint64_t limit_for(const struct model_input *in, uint64_t size)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t hot_anon = excess(curve->active_bytes, in->file_bytes);

	return (uint64_t)((double)min_u64(size, UNLIMITED >> 4) * SIZE_MARGIN) +
	       curve->uncovered_bytes + curve->unseen_bytes +
	       curve->resolution_bytes + CHARGE_SLACK +
	       excess(in->unswappable, hot_anon);
}

static void convert_curve(struct model *model, const struct model_input *in,
			  double per_miss)
{
	const struct pathmm_curve *curve = in->curve;
	uint64_t end = curve->points[curve->count - 1].size;
	double stall = 0;

	for (size_t i = curve->count; i--;) {
		const struct pathmm_point *row = &curve->points[i];

		stall = fmax(stall,
			     per_miss * (row->misses +
					 (in->rightsize ? row->error : 0)));
		model->points[i] =
			(struct alloc_point){ limit_for(in, row->size), stall };
	}
	model->nr_points = curve->count;
	add_ramp(model, limit_for(in, 0),
		 limit_for(in, min_u64(curve->floor_bytes, end)), BLIND_STALL,
		 true);
}

/* All the memory that it has, unless it reads files that were evicted. */
static double footprint(const struct model_input *in,
			const struct activity *lately)
{
	const struct sample *sample = in->sample;
	double bytes = since(sample->current + sample->swapped,
			     in->curve->uncovered_bytes);

	if (lately->file_refaults > lately->refaults / 4 + MIN_REFAULTS ||
	    (double)in->curve->stack_bytes > 1.25 * bytes)
		return INFINITY;
	return bytes;
}

static uint64_t limit_at(const struct model_input *in, double size)
{
	return limit_for(in, (uint64_t)size);
}

/*
 * The curve leaves out first touches, and a tenant that thrashes makes little
 * else for a long time. They miss at every size up to the stack's, at least.
 * @first is their number in the window, and @stall what they cost lately.
 */
static void add_tail(struct model *model, const struct model_input *in,
		     const struct activity *lately, double first, double stall)
{
	uint64_t current = in->sample->current;
	double start = (double)in->curve->stack_bytes;
	double bound = footprint(in, lately), least, end, last;

	if (stall_in(lately) > THRASHING) {
		start = fmax(start, (double)current);
		if (model->healthy_bytes > current)
			bound = fmin(bound, (double)model->healthy_bytes);
	}
	least = start + fmax(lately->growth / GROWTH_EPOCHS, MIB);
	bound = fmax(bound, least);
	end = fmax(least, projected_end(in->curve, first));
	last = isinf(bound) ? 2 * end - start : bound;

	if (last > (double)FAR_BYTES) {
		/* No size helps, so this is the stall that it has now. */
		for (size_t i = 0; !in->rightsize && i < model->nr_points; i++)
			model->points[i].stall += fmin(stall, stall_in(lately));
		return;
	}
	/* It falls in a line towards @end, and what is left goes at @last. */
	if (end > last) {
		double falling = stall * (last - start) / (end - start);

		add_ramp(model, limit_at(in, start), limit_at(in, last),
			 falling, true);
		add_ramp(model, limit_at(in, last) - 1, limit_at(in, last),
			 stall - falling, true);
	} else {
		/* The further it is projected, the less it is believed. */
		double doubt = fmax(MIN_TAIL_DOUBT,
				    1 - (double)in->curve->stack_bytes / end);

		add_ramp(model, limit_at(in, start), limit_at(in, end),
			 stall * (1 - doubt), true);
		add_ramp(model, limit_at(in, start), limit_at(in, last),
			 stall * doubt, true);
	}
}

static void read_curve(struct model *model, const struct model_input *in)
{
	const struct pathmm_curve *curve = in->curve;
	struct activity window = recent(model, curve->window_ns);
	struct activity lately = recent(model, GROWTH_EPOCHS * in->interval_ns);
	/* A change of the sampling rate moves the stack's size as well. */
	double new_pages = fmin(lately.growth / (double)curve->page_bytes,
				(double)curve->first_touches);
	double growth_stall, per_miss, unexplained;

	measure_cost(model, in, &window);
	per_miss = stall_per_miss(model, in, &window);
	convert_curve(model, in, per_miss);
	if (window.idle > window.wall / 10)
		model->duty =
			fmax(window.work / (window.work + window.idle), 1e-3);

	growth_stall = stall_of(new_pages * cost_of(model, in), lately.work,
				lately.wall);
	model->unfinished = growth_stall >
			    (in->rightsize ? in->target : BUDGET_TOLERANCE);
	model->trust = judge(model, in, &lately);
	model->predicted = stall_at(model, in->limit);
	if (in->limit <
	    limit_for(in, curve->stack_bytes + (uint64_t)lately.growth))
		model->predicted += growth_stall;

	/* A curve that cannot explain thrashing must not promise a cheap cure. */
	unexplained = fmin(stall_in(&lately), model->measured) -
		      stall_at(model, in->sample->current);
	if (unexplained > fmax(THRASHING, growth_stall))
		add_tail(model, in, &lately,
			 fmax((double)curve->first_touches,
			      unexplained / per_miss),
			 unexplained);
	else if (model->unfinished)
		add_tail(model, in, &lately, (double)curve->first_touches,
			 growth_stall);
}

static bool contradicts(const struct model *model, const struct model_input *in,
			const struct activity *epoch)
{
	struct activity lately = recent(model, GROWTH_EPOCHS * in->interval_ns);
	struct activity spell = recent(model, SPELL_EPOCHS * in->interval_ns);

	if (!model->pressing || in->limit == UNLIMITED ||
	    epoch->lost < epoch->wall / 500)
		return false;
	/* A brief reclaim that evicts nothing useful says nothing about size. */
	if (in->rightsize)
		return model->measured > 2 * in->target &&
		       (epoch->refaults || stall_in(&spell) > in->target);
	/* Of one known to thrash, "even worse" is no reason to give it more. */
	return model->predicted < THRASHING &&
	       (model->healthy_bytes || model->measured < THRASHING) &&
	       model->measured > 2 * model->predicted + BUDGET_TOLERANCE &&
	       stall_in(&lately) > 2 * model->predicted;
}

/* Each epoch of a streak backs off further; each new streak, for longer. */
static void update_guard(struct guard *guard, const struct model *model,
			 uint64_t limit)
{
	if (!model->contradicted) {
		guard->streak = 0;
		if (guard->epochs_left) {
			guard->epochs_left--;
		} else if (guard->strikes && ++guard->calm >= FORGIVE_EPOCHS) {
			guard->strikes--;
			guard->calm = 0;
		}
		return;
	}
	if (!guard->epochs_left && guard->strikes < MAX_STRIKES)
		guard->strikes++;
	guard->at = limit;
	guard->size = limit + (max_u64(limit / 16, 2 * MIB) << guard->streak);
	guard->stall = model->measured;
	guard->epochs_left = GUARD_EPOCHS << (guard->strikes - 1);
	guard->streak += guard->streak < 4;
	guard->calm = 0;
}

int model_update(struct model *model, const struct model_input *in)
{
	size_t room = (in->curve ? in->curve->count : 0) + EXTRA_POINTS;
	struct alloc_point *points =
		reallocarray(model->points, room, sizeof(*points));
	enum trust before = model->trust;
	struct activity epoch;

	if (!points)
		return -ENOMEM;
	model->points = points;
	model->nr_points = 1;
	points[0] = (struct alloc_point){ 0 };
	model->duty = 1;
	model->predicted = 0;
	model->unfinished = false;
	if (model->last.time_ns) {
		record_epoch(model, in);
		note_health(model, in);
	}

	/* An old curve may still give memory. */
	model->trust = TRUST_THIN;
	if (in->curve && model->epochs && in->curve->window_ns)
		read_curve(model, in);
	if (!is_fresh(in))
		model->trust = TRUST_STALE;
	model->doubt_epochs = model->trust == before ? model->doubt_epochs + 1 :
						       0;

	epoch = recent(model, 0);
	model->contradicted = contradicts(model, in, &epoch);
	update_guard(&model->guard, model, in->limit);
	if (model->guard.epochs_left)
		add_ramp(model, model->guard.at, model->guard.size,
			 model->guard.stall, false);

	model->last = *in->sample;
	return 0;
}

void model_free(struct model *model)
{
	free(model->points);
}
