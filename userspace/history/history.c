// SPDX-License-Identifier: GPL-2.0
/* Merging periods, and thinning them with age. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "ladder.h"
#include "reading.h"

#define FINE_NS (5 * HISTORY_MINUTE_NS)
#define FINE_AGE_NS (2 * HISTORY_HOUR_NS)
#define COARSE_NS (6 * HISTORY_HOUR_NS)
#define COARSE_AGE_NS (2 * HISTORY_DAY_NS)
/* Counted and not timed, so that a clock that jumps ahead erases nothing. */
#define COARSE_PERIODS \
	((HISTORY_DAYS * HISTORY_DAY_NS - COARSE_AGE_NS) / COARSE_NS + 1)

static uint64_t width_at(uint64_t age_ns)
{
	if (age_ns < FINE_AGE_NS)
		return FINE_NS;
	return age_ns < COARSE_AGE_NS ? HISTORY_HOUR_NS : COARSE_NS;
}

static bool end_together(const struct history_period *a,
			 const struct history_period *b, uint64_t width_ns)
{
	return (a->end_ns - 1) / width_ns == (b->end_ns - 1) / width_ns;
}

/*
 * The bounds of a curve are wide while it is young, and a maximum would keep
 * them for ever. So a young curve gives way to a later one that is no shorter.
 * What its windows showed stays.
 */
static bool has_young_curve(const struct history_period *period)
{
	return period->span_ns && period->span_ns < HISTORY_DAY_NS;
}

static void give_way(struct history_period *period, uint64_t later_span_ns)
{
	if (!has_young_curve(period) || period->span_ns > later_span_ns)
		return;
	period->span_ns = 0;
	period->stack_bytes = 0;
	period->unfound_bytes = 0;
	memset(period->ladders, 0, HISTORY_BURST * sizeof(*period->ladders));
}

static void merge(struct history_period *period,
		  const struct history_period *later)
{
	period->end_ns = later->end_ns;
	period->present = later->present;
	period->watched_ns += later->watched_ns;
	period->span_ns = max_u64(period->span_ns, later->span_ns);
	period->stack_bytes = max_u64(period->stack_bytes, later->stack_bytes);
	period->unfound_bytes =
		max_u64(period->unfound_bytes, later->unfound_bytes);
	for (int i = 0; i < HISTORY_PEAKS; i++)
		period->peaks[i] = max_u64(period->peaks[i], later->peaks[i]);
	for (int i = 0; i < HISTORY_COLUMNS; i++)
		ladder_raise(&period->ladders[i], &later->ladders[i]);
}

/* Merged with a longer one, a young curve could no longer give way. */
static bool stays_apart(const struct history_period *period,
			const struct history_period *later)
{
	return has_young_curve(later) && later->span_ns < period->span_ns;
}

static void merge_by_age(struct history *history, size_t first, bool crowded)
{
	struct history_period *kept = &history->periods[first];

	for (size_t i = first + 1; i < history->count; i++) {
		const struct history_period *next = &history->periods[i];

		if (end_together(kept, next,
				 width_at(history->read_ns - next->end_ns)) &&
		    (crowded || !stays_apart(kept, next)))
			merge(kept, next);
		else if (++kept != next)
			*kept = *next;
	}
	history->count = kept + 1 - history->periods;
}

static void forget_oldest(struct history *history)
{
	struct history_period *periods = history->periods;
	size_t first = history->count, coarse = 0;

	while (first--) {
		coarse += history->read_ns - periods[first].end_ns >=
				  COARSE_AGE_NS &&
			  !end_together(&periods[first], &periods[first + 1],
					COARSE_NS);
		if (coarse > COARSE_PERIODS)
			break;
	}
	history->count -= ++first;
	if (first)
		memmove(periods, periods + first,
			history->count * sizeof(*periods));
}

static void drop_outgrown_curves(struct history *history)
{
	uint64_t longest_ns = 0;

	for (size_t i = history->count; i--;) {
		give_way(&history->periods[i], longest_ns);
		longest_ns = max_u64(longest_ns, history->periods[i].span_ns);
	}
}

static void thin(struct history *history)
{
	merge_by_age(history, 0, false);
	if (history->count > HISTORY_MAX_PERIODS)
		merge_by_age(history, 0, true);
	forget_oldest(history);
}

static int make_room(struct history *history, size_t more)
{
	size_t count = history->count + more;
	struct history_period *periods;

	if (count <= history->capacity)
		return 0;
	periods = reallocarray(history->periods, count, sizeof(*periods));
	if (!periods)
		return -ENOMEM;
	history->periods = periods;
	history->capacity = count;
	return 0;
}

/* No time counts twice, if the clock goes back or two cgroups share a name. */
static void place_after(struct history_period *period, uint64_t read_ns)
{
	period->start_ns = max_u64(period->start_ns, read_ns);
	period->end_ns = max_u64(period->end_ns, read_ns + 1);
	period->watched_ns =
		min_u64(period->watched_ns, period->end_ns - period->start_ns);
}

static void push(struct history *history, const struct history_period *period)
{
	struct history_period *last = &history->periods[history->count++];

	*last = *period;
	place_after(last, history->read_ns);
	history->read_ns = last->end_ns;
}

int history_add(struct history *history, uint64_t now_ns,
		const struct history_reading *reading)
{
	size_t count = history->count;
	struct history_period period;

	if (!reading_to_period(reading, &period))
		return 0;
	if (make_room(history, 1))
		return -ENOMEM;
	period.start_ns = excess(now_ns, reading->recent->window_ns);
	period.end_ns = now_ns;
	period.watched_ns = reading->recent->window_ns;
	push(history, &period);
	if (period.span_ns)
		drop_outgrown_curves(history);
	/* Most readings only extend the last period. */
	merge_by_age(history, excess(count, 1), false);
	if (history->count > count)
		thin(history);
	return 0;
}

int history_join(struct history *history, const struct history *later)
{
	if (!later->count)
		return 0;
	if (make_room(history, later->count))
		return -ENOMEM;
	for (size_t i = 0; i < later->count; i++)
		push(history, &later->periods[i]);
	drop_outgrown_curves(history);
	thin(history);
	return 0;
}

void history_clear(struct history *history)
{
	free(history->periods);
	*history = (struct history){ .read_ns = history->read_ns };
}

bool history_sum(const struct history *history, uint64_t since_ns,
		 struct history_period *sum)
{
	size_t i = 0;

	while (i < history->count && history->periods[i].end_ns <= since_ns)
		i++;
	if (i == history->count) {
		*sum = (struct history_period){};
		return false;
	}
	*sum = history->periods[i];
	while (++i < history->count)
		merge(sum, &history->periods[i]);
	return true;
}
