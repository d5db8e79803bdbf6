// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "curves.h"

/* The misses that a count of none cannot rule out, in a sample of 1 in 64. */
#define NOISE (9 * 64)

void tracker_attach(struct tracker *tracker, const struct service *s)
{
	double busy = s->sizes[BURST];

	for (int i = BURST + 1; i < PARTS; i++)
		busy += s->regions[i].size;
	*tracker = (struct tracker){ .row_pages = 1.001 * busy / (ROWS - 2) };
}

/* These miss up to the depth @from, and ever fewer up to @to. */
static void add_misses(struct tracker *tracker, double count, double from,
		       double to)
{
	double slope = count / fmax(to - from, 1e-9), size = 0;

	for (int row = 0; row < ROWS - 1 && size < to; row++) {
		tracker->window.misses[row] +=
			size < from ? count : slope * (to - size);
		size += tracker->row_pages;
	}
}

/* All that has been seen in use since @time, or is hotter than @part. */
static double above(const struct tracker *tracker, const struct service *s,
		    int part, double time)
{
	double pages = 0;

	for (int i = 0; i < PARTS; i++)
		if (i != part && (tracker->used_at[i] > time ||
				  (s->regions[i].rate && i > part)))
			pages += tracker->seen[i];
	return pages;
}

static void count_part(struct tracker *tracker, const struct service *s,
		       int part, const struct step *step)
{
	const struct region *r = &s->regions[part];
	double touches = r->rate * step->seconds, seen = tracker->seen[part];
	double found = part == TAIL ?
			       (r->size - seen) * -expm1(-touches / r->size) :
			       fmin(r->size - seen, touches);
	double first_pass = part == TAIL ? 0 : fmin(touches - found, seen);
	double hotter = above(tracker, s, part, INFINITY);
	double since = above(tracker, s, part, tracker->used_at[part]);

	tracker->seen[part] += found;
	tracker->window.found += part == BURST ? 0 : found;
	tracker->active += fmin(touches, r->size);
	add_misses(tracker, first_pass, since + seen, since + seen);
	add_misses(tracker, touches - found - first_pass,
		   hotter + (part == TAIL ? 0 : seen + found),
		   hotter + seen + found);
}

void tracker_count(struct tracker *tracker, const struct service *s,
		   const struct step *step)
{
	struct counts *today = &tracker->days[0];

	tracker->window = (struct counts){
		.seconds = step->seconds,
		.cpu = s->duty *
		       fmax(step->seconds - step->lost, step->seconds / 100)
	};
	tracker->active = 0;
	for (int i = PARTS; i--;) {
		tracker->seen[i] = fmin(tracker->seen[i], s->regions[i].size);
		if (s->regions[i].rate && s->regions[i].size)
			count_part(tracker, s, i, step);
	}
	for (int i = 0; i < PARTS; i++)
		if (s->regions[i].rate)
			tracker->used_at[i] = s->now;
	if (today->seconds >= DAY) {
		tracker->days[1] = *today;
		*today = (struct counts){ 0 };
	}
	for (int row = 0; row < ROWS; row++)
		today->misses[row] += tracker->window.misses[row];
	today->found += tracker->window.found;
	today->seconds += step->seconds;
	today->cpu += tracker->window.cpu;
}

void tracker_draw(const struct tracker *tracker, const struct service *s,
		  bool day, struct drawn *drawn)
{
	static const struct counts none;
	const struct counts *a = day ? &tracker->days[0] : &tracker->window;
	const struct counts *b = day ? &tracker->days[1] : &none;
	double depth = service_footprint(s), stack = 0,
	       found = a->found + b->found;

	for (int i = 0; i < PARTS; i++)
		stack += tracker->seen[i];
	for (int row = 0; row < ROWS; row++) {
		double size = row * tracker->row_pages,
		       misses = a->misses[row] + b->misses[row], upper;

		size = row < ROWS - 1 ? size : fmax(size, depth);
		upper = misses + (size < depth ? found + NOISE : 0);
		/* A page that is found lay deeper than all that had been seen. */
		misses += size < stack ? found : 0;
		drawn->points[row] =
			(struct pathmm_point){ .size = (uint64_t)(size * PAGE),
					       .misses = misses,
					       .anon = misses };
		drawn->bounds[row] = (struct pathmm_bound){ .lower = misses,
							    .upper = upper };
	}
	drawn->curve = (struct pathmm_curve){
		.points = drawn->points,
		.bounds = drawn->bounds,
		.count = ROWS,
		.bounded = 1,
		.page_bytes = PAGE,
		.window_ns = (uint64_t)((a->seconds + b->seconds) * 1e9),
		.cpu_ns = (uint64_t)((a->cpu + b->cpu) * 1e9),
		.stack_bytes = (uint64_t)(stack * PAGE),
		.active_bytes =
			(uint64_t)((day ? stack : tracker->active) * PAGE),
		.unfound_bytes = (uint64_t)(fmax(0, depth - stack) * PAGE),
	};
}
