// SPDX-License-Identifier: GPL-2.0
/* What other ways of choosing a limit would do. */
#include <math.h>
#include <stdlib.h>

#include "contenders.h"

/* Senpai's defaults: it probes by 1% in 6 s, and aims at 10 ms lost in those. */
#define SENPAI_PROBE 0.01
#define SENPAI_INTERVAL_S 6
#define SENPAI_PRESSURE (0.010 / SENPAI_INTERVAL_S)
#define MIN_AGE_S 120 /* the default of DAMON_RECLAIM */
#define WEEK_HOURS 168

struct state {
	double limit;
	double usage[WEEK_HOURS];
	int hours;
};

void tally(struct outcome *outcome, const struct service *s,
	   const struct step *step, double start)
{
	bool slowed = step->lost > s->slowdown * step->seconds;

	outcome->broke_promise = s->broke_promise;
	if (s->now - step->seconds < start + DAY)
		return;
	outcome->ever_slowed |= slowed;
	outcome->footprint += step->seconds * service_footprint(s);
	outcome->saved +=
		step->seconds * (service_footprint(s) - service_resident(s));
	if (s->regions[HOURLY].rate || s->regions[NIGHTLY].rate) {
		outcome->jobs += step->seconds;
		outcome->slowed_jobs += slowed * step->seconds;
	}
}

/* Steps are short in a young life, where a promise is easiest to break. */
static struct outcome run(uint64_t seed, double limit,
			  void (*choose)(struct state *, const struct service *,
					 double))
{
	struct state state = { .limit = limit };
	struct outcome outcome = { 0 };
	struct service s;

	service_init(&s, seed);
	for (double start = s.now; s.now < start + MONTH;) {
		double seconds = service_plan(&s), before = s.reclaimed;
		struct step step;

		seconds = fmin(seconds, fmin(1 + (s.now - s.born) / 2, HOUR));
		if (choose)
			choose(&state, &s, seconds);
		step = service_run(&s, seconds, state.limit);
		if (s.reclaimed > before)
			s.spite_at =
				fmin(s.spite_at,
				     s.now + fmax(s.spite_after, HOUR / 4));
		tally(&outcome, &s, &step, start);
	}
	return outcome;
}

/* These two let a loop have its memory back at once. */
static double in_loops(const struct service *s)
{
	double pages = s->regions[BURST].rate && !s->regions[BURST].size ?
			       s->sizes[BURST] :
			       0;

	for (int i = 0; i < PARTS; i++)
		if (s->regions[i].rate && (i != TAIL || s->now >= s->spite_at))
			pages += s->regions[i].size;
	return pages + s->leak_rate * HOUR;
}

static void choose_senpai(struct state *state, const struct service *s,
			  double seconds)
{
	double missing = fmin(1, SENPAI_PRESSURE / (s->tail_rate * s->miss_s));

	state->limit =
		fmax(service_resident(s) *
			     pow(1 - SENPAI_PROBE, seconds / SENPAI_INTERVAL_S),
		     in_loops(s) + s->regions[TAIL].size * (1 - missing));
}

static void choose_by_age(struct state *state, const struct service *s,
			  double seconds)
{
	double tail = s->regions[TAIL].size;

	state->limit = s->now - s->born < MIN_AGE_S ?
			       INFINITY :
			       in_loops(s) - (tail ? tail * expm1(-MIN_AGE_S *
								  s->tail_rate /
								  tail) :
						     0);
}

static int ascending(const void *left, const void *right)
{
	double a = *(const double *)left, b = *(const double *)right;

	return (a > b) - (a < b);
}

/* Once a day, from the hourly usage of the last week. */
static void choose_percentile(struct state *state, const struct service *s,
			      double seconds)
{
	struct state sorted;
	int count;

	if (floor((s->now + seconds) / HOUR) == floor(s->now / HOUR))
		return;
	state->usage[state->hours++ % WEEK_HOURS] = service_resident(s);
	if (state->hours % 24)
		return;
	sorted = *state;
	count = state->hours < WEEK_HOURS ? state->hours : WEEK_HOURS;
	qsort(sorted.usage, count, sizeof(double), ascending);
	state->limit = 1.15 * sorted.usage[count * 95 / 100];
}

struct outcome run_senpai(uint64_t seed)
{
	return run(seed, INFINITY, choose_senpai);
}

struct outcome run_by_age(uint64_t seed)
{
	return run(seed, INFINITY, choose_by_age);
}

struct outcome run_percentile(uint64_t seed)
{
	return run(seed, INFINITY, choose_percentile);
}

static struct outcome bisect(uint64_t seed, bool every_step)
{
	double low = 32 * PAGES_PER_MIB, high = 32768 * PAGES_PER_MIB;
	struct outcome best = run(seed, high, NULL);

	while (high > 1.01 * low) {
		double limit = sqrt(low * high);
		struct outcome outcome = run(seed, limit, NULL);

		if (every_step ? outcome.ever_slowed : outcome.broke_promise) {
			low = limit;
		} else {
			high = limit;
			best = outcome;
		}
	}
	return best;
}

struct outcome run_best_fixed(uint64_t seed)
{
	return bisect(seed, true);
}

struct outcome run_least_fixed(uint64_t seed)
{
	return bisect(seed, false);
}
