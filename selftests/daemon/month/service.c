// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "service.h"

#define JOB_S 60.0
#define BURST_S 600.0
#define NIGHT (3 * HOUR)
#define LOOP_S 0.5 /* for one pass over what is busy */

double draw(uint64_t *state)
{
	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (double)((*state ^ *state >> 29) >> 11) * 0x1p-53;
}

/* Evenly on a logarithmic scale. */
static double between(struct service *s, double low, double high)
{
	return low * pow(high / low, draw(&s->random));
}

static double maybe(struct service *s, double chance, double low, double high,
		    double otherwise)
{
	return draw(&s->random) < chance ? between(s, low, high) : otherwise;
}

/* Each release is a little larger or smaller, and fills its memory at once. */
static void deploy(struct service *s)
{
	for (int i = 0; i < PARTS; i++) {
		double size = i == BURST ? 0 :
					   s->sizes[i] * between(s, 0.95, 1.05);

		s->regions[i] = (struct region){ size, size, 0, s->now - 1 };
	}
	s->born = s->now;
	s->next_deploy = s->now + s->deploy_every * between(s, 0.5, 2);
	s->refaults = 0;
	s->reclaimed = 0;
	s->lost = 0;
	s->spite_at = INFINITY;
}

void service_init(struct service *s, uint64_t seed)
{
	*s = (struct service){ .random = seed * 0x9e3779b97f4a7c15ULL,
			       .noise = seed };
	s->slowdown = between(s, 0.005, 0.05);
	/* One operator in five has a slow disk, and has said so. */
	s->assumed_miss_s = maybe(s, 0.2, 200e-6, 5e-3, 100e-6);
	s->miss_s = s->assumed_miss_s * maybe(s, 0.5, 0.2, 1, 1);
	s->duty = between(s, 0.3, 1);
	s->sloppiness = maybe(s, 0.5, 0.001, 0.05, 0);
	s->sizes[HOT] = PAGES_PER_MIB * between(s, 32, 1024);
	s->sizes[IDLE] = PAGES_PER_MIB * between(s, 128, 4096);
	for (int i = BURST; i < HOT; i++)
		s->sizes[i] = PAGES_PER_MIB * maybe(s, 0.5, 64, 2048, 0);
	s->tail_rate = between(s, 100, 10000);
	s->passes = ceil(between(s, 1, 4));
	s->leak_rate = PAGES_PER_MIB * maybe(s, 0.3, 5, 100, 0) / DAY;
	s->deploy_every = maybe(s, 0.5, 2 * DAY, 10 * DAY, INFINITY);
	s->burst_every = between(s, DAY, 10 * DAY);
	s->spite_after = maybe(s, 0.3, 0.1, HOUR, INFINITY);
	s->next_burst = s->burst_every * between(s, 0.001, 1);
	/* A contender may take charge at any time of day. */
	s->now = floor(DAY * draw(&s->random));
	s->next_burst += s->now;
	deploy(s);
}

/* Runs @region during @length of each @period. Returns the time to a change. */
static double cycle(struct service *s, struct region *region, double period,
		    double start, double length, double passes)
{
	double phase = fmod(s->now + period - start + 1e-6, period);

	region->rate = phase < length ? passes * region->size : 0;
	return region->size ?
		       (phase < length ? length : period) - phase + 1e-6 :
		       INFINITY;
}

static double plan_burst(struct service *s)
{
	struct region *burst = &s->regions[BURST];

	if (s->now >= s->next_burst + BURST_S) {
		*burst = (struct region){ 0 };
		s->next_burst += s->burst_every * between(s, 0.5, 2);
	}
	if (s->now < s->next_burst)
		return s->next_burst - s->now;
	burst->rate = s->sizes[BURST] / LOOP_S;
	return s->next_burst + BURST_S - s->now;
}

double service_plan(struct service *s)
{
	struct region *regions = s->regions;
	double span;

	if (s->now >= s->next_deploy)
		deploy(s);
	for (int i = 0; i < PARTS; i++)
		regions[i].rate = 0;
	regions[HOT].rate = regions[HOT].size / LOOP_S;
	regions[TAIL].rate = regions[TAIL].size ? s->tail_rate : 0;
	span = fmin(s->next_deploy - s->now, plan_burst(s));
	span = fmin(span, cycle(s, &regions[DAYTIME], DAY, 8 * HOUR, 12 * HOUR,
				1 / LOOP_S));
	span = fmin(span, cycle(s, &regions[HOURLY], HOUR, 0, JOB_S,
				s->passes / JOB_S));
	span = fmin(span, cycle(s, &regions[NIGHTLY], DAY, NIGHT, JOB_S,
				s->passes / JOB_S));
	if (s->now < s->spite_at)
		return fmax(fmin(span, s->spite_at - s->now), 1e-3);
	for (int i = 0; i < PARTS; i++)
		regions[i].rate =
			fmax(regions[i].rate, regions[i].size / LOOP_S);
	return fmax(fmin(span, s->spite_at + JOB_S - s->now), 1e-3);
}

double service_resident(const struct service *s)
{
	double pages = 0;

	for (int i = 0; i < PARTS; i++)
		pages += s->regions[i].resident;
	return pages;
}

double service_footprint(const struct service *s)
{
	double pages = 0;

	for (int i = 0; i < PARTS; i++)
		pages += s->regions[i].size;
	return pages;
}

static void evict_oldest(struct service *s, double pages)
{
	while (pages > 0) {
		struct region *oldest = 0;
		double part;

		for (struct region *r = s->regions; r < s->regions + PARTS; r++)
			if (r->resident > 0 &&
			    (!oldest || r->used_at < oldest->used_at))
				oldest = r;
		if (!oldest)
			return;
		part = fmin(pages, oldest->resident);
		oldest->resident -= part;
		s->reclaimed += part;
		pages -= part;
	}
}

void service_reclaim(struct service *s, double pages)
{
	double blind;

	pages += 2 * PAGES_PER_MIB * draw(&s->noise);
	blind = fmin(1, s->sloppiness * pages / service_resident(s));
	for (int i = 0; i < PARTS; i++) {
		s->reclaimed += blind * s->regions[i].resident;
		s->regions[i].resident *= 1 - blind;
	}
	evict_oldest(s, pages * (1 - s->sloppiness));
	s->spite_at = fmin(s->spite_at, s->now + s->spite_after - 0.1);
}

/* Brings back what is touched, as far as @most pages. Returns how many. */
static double read_back(struct region *r, bool loop, double seconds,
			double most)
{
	double missing = r->size - r->resident,
	       touches = r->rate * seconds / r->size;
	double back = fmin(most, missing * (loop ? fmin(1, touches) :
						   -expm1(-touches)));

	r->resident += back;
	return back;
}

static void grow(struct region *r, double pages)
{
	r->size += pages;
	r->resident += pages;
}

struct step service_run(struct service *s, double seconds, double limit)
{
	struct region *burst = &s->regions[BURST];
	double most = seconds / s->miss_s, sudden = 0, misses = 0, spread = 0,
	       over;
	struct step step = { .seconds = seconds };
	bool spiteful = s->now >= s->spite_at;
	double back[PARTS] = { 0 };

	grow(&s->regions[LEAK], s->leak_rate * seconds);
	if (burst->rate && !burst->size) {
		grow(burst, s->sizes[BURST]);
		step.confined = service_resident(s) > limit;
	}
	for (int i = PARTS; i--;) {
		struct region *r = &s->regions[i];

		if (!r->rate || !r->size)
			continue;
		r->used_at = s->now + seconds;
		back[i] = read_back(r, i != TAIL || spiteful, seconds,
				    most - misses);
		misses += back[i];
	}
	if (spiteful && s->now + seconds >= s->spite_at + JOB_S - 1e-3)
		s->spite_at = INFINITY;
	over = service_resident(s) - limit;
	for (int i = 0; i < PARTS; i++)
		sudden += i != TAIL || spiteful ? back[i] : 0;
	spread = misses - sudden;
	if (over > 0) {
		evict_oldest(s, over);
		step.confined |= sudden > 0 || spiteful;
		/* What has no room misses again and again; a loop, every time. */
		for (int i = 0; i < PARTS; i++) {
			const struct region *r = &s->regions[i];
			double again;

			if (!r->rate || r->resident > r->size - 1)
				continue;
			again = r->rate * seconds *
				(i == TAIL ? 1 - r->resident / r->size : 1);
			again = fmin(fmax(0, again - back[i]), most - misses);
			step.confined |= i != TAIL;
			misses += again;
			spread += again;
			s->reclaimed += again;
		}
	}
	/* A loop wants its memory at the start of the step, not by its end. */
	s->broke_promise |=
		s->lost + sudden * s->miss_s >
		s->slowdown * (s->now - s->born + sudden * s->miss_s);
	step.lost = (sudden + spread) * s->miss_s;
	s->refaults += misses;
	s->lost += step.lost;
	s->now += seconds;
	s->broke_promise |= s->lost > s->slowdown * (s->now - s->born);
	return step;
}
