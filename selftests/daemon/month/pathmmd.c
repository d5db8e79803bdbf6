// SPDX-License-Identifier: GPL-2.0
/*
 * Plays the daemon's loop around its deciding code. An epoch is a second while
 * a limit hurts. Otherwise it grows with the service's age, up to the next event.
 */
#include <math.h>

#include "base/numbers.h"
#include "contenders.h"
#include "curves.h"
#include "daemon/decide/decide.h"

#define LONGEST_EPOCH (2 * HOUR)

struct machine {
	struct service service;
	struct tracker tracker;
	struct drawn window, day;
	struct policy policy;
	struct observation seen;
	struct tenant tenant;
	struct history disk;
	double next_day, next_store;
};

static uint64_t bytes(double pages)
{
	return (uint64_t)(pages * PAGE);
}

static uint64_t ns(double seconds)
{
	return (uint64_t)(seconds * 1e9);
}

static void exchange_history(struct machine *m)
{
	history_join(&m->disk, &m->tenant.needs.fresh);
	history_clear(&m->tenant.needs.fresh);
	history_sum(&m->disk, 0, &m->seen.past);
}

static void adopt(struct machine *m)
{
	exchange_history(m);
	tenant_free(&m->tenant);
	m->seen.sample = (struct sample){ .max = UNLIMITED,
					  .swap_room = UNLIMITED,
					  .has_pressure = true };
	m->tenant = (struct tenant){ .policy = &m->policy,
				     .seen = &m->seen,
				     .terms = { .max = UNLIMITED, .weight = 1 },
				     .original = UNLIMITED,
				     .limit = UNLIMITED };
	tracker_attach(&m->tracker, &m->service);
	m->next_day = 0;
	m->next_store = m->service.now + HOUR;
}

static void observe(struct machine *m, const struct step *step)
{
	const struct service *s = &m->service;
	struct sample *sample = &m->seen.sample;
	double age = s->now - s->born;

	sample->time_ns = ns(s->now);
	sample->high = m->tenant.limit;
	sample->current = bytes(service_resident(s));
	sample->anon = sample->current;
	sample->holdings.backed_bytes = bytes(service_footprint(s));
	sample->swapped =
		excess(sample->holdings.backed_bytes, sample->current);
	sample->refaults = (uint64_t)s->refaults;
	sample->major_faults = sample->refaults;
	sample->reclaimed = (uint64_t)s->reclaimed;
	sample->memory_wait_ns = ns(s->lost);
	sample->cpu_ns += ns(s->duty * (step->seconds - step->lost));
	sample->user_ns = sample->cpu_ns;
	m->seen.date_ns = sample->time_ns;
	tracker_count(&m->tracker, s, step);
	tracker_draw(&m->tracker, s, false, &m->window);
	if (s->now >= m->next_day) {
		tracker_draw(&m->tracker, s, true, &m->day);
		m->seen.day_ns = sample->time_ns;
		m->next_day = s->now + fmin(age / 4, DAY / 2);
	}
	if (s->now >= m->next_store) {
		exchange_history(m);
		m->next_store = s->now + fmin(age, 2 * DAY);
	}
}

static struct step run_epoch(struct machine *m, double seconds)
{
	double limit = (double)m->tenant.limit / PAGE;
	struct service before = m->service;
	struct step step = service_run(&m->service, seconds, limit);

	if (m->tenant.limit == UNLIMITED || seconds <= 1 ||
	    (!step.confined && step.lost < 2 * before.slowdown * seconds))
		return step;
	m->service = before;
	return service_run(&m->service, 1, limit);
}

struct outcome run_pathmmd(uint64_t seed)
{
	struct machine m = { .seen.recalled = true };
	struct tenant *tenant = &m.tenant;
	struct service *s = &m.service;
	struct outcome outcome = { 0 };

	service_init(s, seed);
	m.seen.curve = &m.window.curve;
	m.seen.day = &m.day.curve;
	m.policy = (struct policy){ .goal = ALLOC_RIGHTSIZE,
				    .slowdown = s->slowdown,
				    .miss_ns = ns(s->assumed_miss_s),
				    .interval_ns = NS_PER_S,
				    .page_bytes = PAGE,
				    .acting = true };
	for (double start = s->now; s->now < start + MONTH;) {
		double seconds = service_plan(s);
		struct decision decision;
		struct step step;

		if (s->now == s->born)
			adopt(&m);
		step = run_epoch(&m,
				 fmin(seconds, fmin(1 + (s->now - s->born) / 4,
						    LONGEST_EPOCH)));
		tally(&outcome, s, &step, start);
		observe(&m, &step);
		decide_epoch(&tenant, 1, NULL);
		take_decision(tenant, &decision);
		if (tenant->take)
			service_reclaim(s, (double)tenant->take / PAGE);
		tenant->take = 0;
	}
	tenant_free(tenant);
	history_clear(&m.disk);
	return outcome;
}
