// SPDX-License-Identifier: GPL-2.0
/* Carries decisions out, and sees to it that nobody hangs at memory.high. */
#include <stdarg.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "daemon/daemon.h"
#include "daemon/log.h"

/* Beside what cannot be reclaimed, a program needs room for its text. */
#define MIN_HEADROOM (4 * MIB)
#define STUCK_EPOCHS 30

const char *const reason_names[NR_REASONS] = {
	[REASON_CURVE] = "curve",     [REASON_SPARE] = "spare",
	[REASON_BACKOFF] = "backoff", [REASON_FLOOR] = "floor",
	[REASON_CEILING] = "ceiling", [REASON_RELEASE] = "release",
};

/* The kernel keeps limits in pages, and we compare what it reads back. */
static uint64_t in_pages(uint64_t bytes)
{
	uint64_t page = sysconf(_SC_PAGESIZE);

	return bytes == UNLIMITED ? bytes : bytes / page * page;
}

void decide(struct daemon *daemon, struct tenant *tenant, uint64_t limit,
	    enum reason reason, const char *format, ...)
{
	va_list arguments;
	char why[256];

	limit = in_pages(limit);
	if (limit == tenant->limit)
		return;
	va_start(arguments, format);
	vsnprintf(why, sizeof(why), format, arguments);
	va_end(arguments);
	say(LOG_INFO, "%s: %s%s -> %s (%s): %s", tenant->cgroup.path,
	    is_managing(daemon) ? "" : "would set ", SIZE(tenant->limit),
	    SIZE(limit), reason_names[reason], why);
	tenant->limit = limit;
	tenant->decisions[reason]++;
}

uint64_t safe_floor(const struct tenant *tenant)
{
	uint64_t pinned = tenant->sample.unreclaimable + tenant->unswappable;
	uint64_t floor = pinned + max_u64(pinned / 8, MIN_HEADROOM);

	if (tenant->stuck_epochs)
		floor = max_u64(floor, tenant->stuck_floor);
	return floor;
}

static void note_stuck(struct daemon *daemon, struct tenant *tenant,
		       uint64_t limit)
{
	tenant->stuck_floor = limit;
	tenant->stuck_epochs = STUCK_EPOCHS;
	decide(daemon, tenant, max_u64(limit, tenant->limit), REASON_FLOOR,
	       "reclaim cannot bring it under its limit");
}

/* Without swap to go to, growth at the limit soon means sleeping. */
static void rescue_unswappable(struct daemon *daemon, struct tenant *tenant)
{
	struct sample now;
	uint64_t pinned;

	if (sample_cgroup(&tenant->cgroup, &now))
		return;
	pinned = now.unreclaimable +
		 excess(now.anon, min_u64(now.swap_room, sample_swap_room()));
	if (pinned + MIN_HEADROOM / 2 <= tenant->limit)
		return;
	tenant->stuck_floor = 2 * pinned + MIN_HEADROOM;
	tenant->stuck_epochs = 3;
	decide(daemon, tenant, tenant->stuck_floor, REASON_FLOOR,
	       "%s of it can be neither swapped nor dropped, and it grows",
	       SIZE(pinned));
}

static void rescue(struct daemon *daemon, struct tenant *tenant)
{
	uint64_t limit = tenant->limit, now = monotonic_ns(), current;

	if (limit == UNLIMITED || tenant->hands_off ||
	    pathmm_cgroup_read_u64(&tenant->cgroup, "memory.current", &current))
		return;
	if (current + MIN_HEADROOM / 2 > limit &&
	    (tenant->unswappable || current > limit + MIB))
		rescue_unswappable(daemon, tenant);

	/* Whatever the cause, a lasting excess means that it is being throttled. */
	if (tenant->writer.busy || tenant->writer.written[KNOB_HIGH] != limit ||
	    current <= limit + max_u64(limit / 100, MIB))
		tenant->over_since_ns = 0;
	else if (!tenant->over_since_ns)
		tenant->over_since_ns = now;
	else if (now - tenant->over_since_ns > NS_PER_S)
		note_stuck(daemon, tenant, current + current / 4);
}

/* A guaranteed minimum must also hold against reclaim from above. */
static uint64_t wanted_low(const struct tenant *tenant)
{
	if (!tenant->undo.knobs[KNOB_LOW].saved || tenant->hands_off)
		return tenant->writer.written[KNOB_LOW];
	return max_u64(tenant->undo.knobs[KNOB_LOW].value,
		       in_pages(tenant->terms.min));
}

static void review_job(struct daemon *daemon, struct tenant *tenant)
{
	const struct writer *writer = &tenant->writer;

	if (writer->stuck)
		note_stuck(daemon, tenant, writer->written[KNOB_HIGH]);
	if (writer->overruled)
		look_for_outside_changes(daemon, tenant);
	if (!*writer->error) {
		tenant->failures = 0;
		return;
	}
	if (!tenant->failures++ && pathmm_cgroup_exists(&tenant->cgroup))
		say(LOG_WARNING, "%s: %s; will try again", tenant->cgroup.path,
		    writer->error);
	tenant->retry_ns = monotonic_ns() + daemon->config.interval_ns;
}

static void drive_writer(struct daemon *daemon, struct tenant *tenant)
{
	struct writer *writer = &tenant->writer;

	if (writer_collect(writer))
		review_job(daemon, tenant);
	if (writer->busy) {
		if (tenant->limit > tenant->in_flight)
			writer_cancel(writer);
		return;
	}
	if (monotonic_ns() < tenant->retry_ns ||
	    (!tenant->failures && !writer->cancelled &&
	     writer->written[KNOB_HIGH] == tenant->limit &&
	     writer->written[KNOB_LOW] == wanted_low(tenant)))
		return;
	/* A knob that a writer has had before is in the journal already. */
	if (!roster_save(daemon) &&
	    (writer->undo.knobs[KNOB_HIGH].saved !=
		     tenant->undo.knobs[KNOB_HIGH].saved ||
	     writer->undo.knobs[KNOB_LOW].saved !=
		     tenant->undo.knobs[KNOB_LOW].saved))
		return;
	tenant->in_flight = tenant->limit;
	writer->undo = tenant->undo;
	writer->wanted[KNOB_HIGH] = tenant->limit;
	writer->wanted[KNOB_LOW] = wanted_low(tenant);
	writer_start(writer);
	if (!writer->busy)
		review_job(daemon, tenant);
}

bool needs_watching(const struct daemon *daemon)
{
	for_each_tenant(tenant, daemon)
		if (tenant->leaving || tenant->writer.busy ||
		    tenant->writer.cancelled || tenant->unswappable ||
		    tenant->over_since_ns || tenant->pager.kill_ns)
			return true;
	return false;
}

void enforce(struct daemon *daemon)
{
	for_each_tenant(tenant, daemon) {
		if (!is_active(tenant) || !is_managing(daemon))
			continue;
		if (tenant->limit != tenant->undo.knobs[KNOB_HIGH].value)
			rescue(daemon, tenant);
		drive_writer(daemon, tenant);
		/* Started before we attach, a pager would attach by itself. */
		if (tenant->curve || tenant->pager.pid)
			pager_supervise(&tenant->pager, &tenant->cgroup,
					&tenant->terms,
					daemon->config.interval_ns);
	}
	roster_see_off(daemon);
}
