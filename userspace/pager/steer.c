// SPDX-License-Identifier: GPL-2.0
/* When the pager looks, what it follows, and how much may stay in memory. */
#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "base/text.h"
#include "closed.h"
#include "evict/advisor.h"
#include "pager.h"

#define SHARED \
	"the memory is shared by several processes, and the kernel does not page that out on request"

/* Under auto, a program's or the operator's choice for a region comes first. */
static bool needs_model(const struct pager *pager)
{
	return pager->options->mode == PAGER_FIXED || pager->book.nr_policies;
}

static u32 wanted_shift(const struct pager *pager)
{
	u64 limit = pager->gauge.limit;
	u32 shift = pmm_log2(limit / MIN_FRAMES | 1);

	if (pager->options->sample)
		return pmm_log2(pager->options->sample);
	if (!needs_model(pager))
		return shift;
	return pmm_max(pmm_min(shift, USUAL_SHIFT),
		       pmm_log2(2 * limit / MAX_FRAMES | 1));
}

static const char *policy_name(const struct pager *pager)
{
	if (pager->ledger)
		return "the module's predictions";
	return pager->book.nr_policies ? "the regions' own policies" :
					 pager->options->policy;
}

static void start_acting(struct pager *pager)
{
	pager->steering.acting = true;
	pager_say(pager, SAY_DECISIONS,
		  "%s %s, because the job does not fit in its %s",
		  pager->options->dry_run ? "would follow" : "following",
		  policy_name(pager),
		  size_text(pager->gauge.limit * getpagesize()));
}

void steer_rest(struct pager *pager)
{
	model_destroy(pager->model);
	pager->model = NULL;
	ledger_destroy(pager->ledger);
	pager->ledger = NULL;
	closed_files_destroy(pager->closed);
	pager->closed = NULL;
	tap_leave(&pager->vitals->tap);
}

static void stand_down(struct pager *pager, const char *reason)
{
	struct steering *steering = &pager->steering;

	steering->rest_ns = pmm_max(steering->rest_ns, FIRST_REST_NS);
	pager_say(pager, SAY_DECISIONS, "standing down for %llu s, because %s",
		  steering->rest_ns / NS_PER_S, reason);
	steering->wake_ns = steering->read_ns + steering->rest_ns;
	steering->rest_ns = pmm_min(2 * steering->rest_ns, MAX_REST_NS);
	steer_rest(pager);
}

/* Following the module's dead list. */

/*
 * A reading sees no more come in than the headroom holds, as the kernel evicts for
 * the rest. So one is due when half has come, and a late one shortens the next wait.
 */
static u64 ledger_wait_ns(const struct pager *pager)
{
	double seconds = HEADROOM / 2 * (double)pager->gauge.room /
			 (pager->steering.inflow + 1);

	return clamp_u64((u64)(seconds * NS_PER_S), MIN_STEER_NS, STEER_NS);
}

/* Returns false if whoever had attached the cgroup has detached it. */
static bool update_ledger(struct pager *pager)
{
	struct steering *steering = &pager->steering;
	u64 life_ns = pager->closed ? STEER_NS :
				      READINGS_PER_LIST * ledger_wait_ns(pager);
	struct pathmm_extents *dead;

	if (steering->read_ns - steering->listed_ns <
	    pmm_min(life_ns, STEER_NS))
		return true;
	if (pathmm_dead_read(&pager->options->cgroup, &dead))
		return false;
	steering->listed_ns = steering->read_ns;
	ledger_update(pager->ledger, dead, pager->gauge.swaps);
	pathmm_extents_free(dead);
	return true;
}

/* Returns the bytes that have gone. */
static u64 reap(struct pager *pager, u64 wanted)
{
	u64 before = pager->paged_out, bytes = 0;

	if (pager->closed) {
		bool trusted = ledger_device_of_many_files(pager->ledger);

		bytes = closed_files_reap(pager->closed, trusted ? wanted : 0,
					  pager->gauge.room * getpagesize());
		pager->paged_out += pager->options->dry_run ? 0 : bytes;
	}
	bytes += ledger_reap(pager->ledger, excess(wanted, bytes),
			     pager_page_out, pager);
	/* A run of a file that has been closed is out of reach. */
	return pager->options->dry_run ? bytes : pager->paged_out - before;
}

/* Stands down if the dead memory is of a kind that cannot be evicted. */
static void find_means(struct pager *pager)
{
	const struct pager_options *options = pager->options;
	u32 device = ledger_device_of_many_files(pager->ledger);
	struct problem problem, why;

	if (pager->closed)
		return;
	if (device)
		pager->closed = closed_files_watch(&options->cgroup, device,
						   options->dry_run, &problem);
	if (pager->closed || !pager->steering.in_vain ||
	    !ledger_is_scattered(pager->ledger))
		return;
	if (device)
		problem_set(&why, "the job reads many small files, and %s",
			    problem.text);
	stand_down(
		pager,
		device ?
			why.text :
			"the job's use of memory is too scattered to predict from a sample");
}

/* Returns the pages that it has sent out. */
static u64 follow_ledger(struct pager *pager)
{
	const struct gauge *gauge = &pager->gauge;
	u64 kept = (u64)((1 - HEADROOM) * (double)gauge->room);
	u64 wanted = excess(gauge->resident, kept) * getpagesize(), bytes;

	if (!update_ledger(pager)) {
		pager->vitals->tap.attached = false;
		steer_rest(pager);
		return 0;
	}
	bytes = reap(pager, wanted);
	if (bytes) {
		pager_say(pager, SAY_EPOCHS,
			  "%s too much in memory; %s that is dead goes",
			  size_text(wanted), size_text(bytes));
		if (!pager->steering.acting)
			start_acting(pager);
		pager->steering.in_vain = 0;
	}
	if (pager->steering.listed_ns == pager->steering.read_ns)
		find_means(pager);
	return bytes / getpagesize();
}

/* Following a model. */

/* Headroom takes the pages that come in before the pager has heard of them. */
static void set_watermarks(struct pager *pager)
{
	struct steering *steering = &pager->steering;
	struct model *model = pager->model;
	double room = (double)pager->gauge.room, headroom, kept;
	u32 shift = model->space.table.shift;

	steering->burst = fmax(steering->burst * 0.9,
			       (double)((u64)model->burst << shift));
	model->burst = 0;
	headroom = fmin(fmax(steering->burst, room * MIN_HEADROOM),
			room * MAX_HEADROOM) +
		   steering->margin;
	kept = fmax(room - headroom - (double)pager_batch(pager), room / 2);
	/* Each change costs misses. */
	if (fabs(kept - (double)steering->kept) > room / BATCHES)
		steering->kept = (u64)kept;
	model_resize(model, pager->gauge.room, steering->kept);
}

static void start_model(struct pager *pager, u32 shift)
{
	struct steering *steering = &pager->steering;
	bool named = pager->options->mode == PAGER_FIXED;

	model_destroy(pager->model);
	pager->model = model_create(named ? pager->options->policy : "lru",
				    &pager->book, shift, pager->gauge.room,
				    &pager->problem);
	pager->failed |= !pager->model;
	if (!pager->model)
		return;
	steering->edition = pager->book.edition;
	steering->burst = 0;
	steering->margin = 0;
	steering->settled = false;
	steering->acting = false;
	set_watermarks(pager);
	pager_say(pager, SAY_EPOCHS, "watching, in runs of %u pages",
		  1U << shift);
}

void steer_rate(struct pager *pager, u32 shift)
{
	u32 present = pager->model->space.table.shift;

	shift = pmm_max(shift, pager->steering.shift);
	/* Not at each wobble of a rate that somebody else controls. */
	if (shift > present || shift + 2 <= present)
		start_model(pager, shift);
}

/*
 * An epoch lasts until the limit's worth has been missed. Misses beyond the
 * model's mean that the kernel is evicting too, for want of headroom. Or they
 * have another cause, so the margin leaks away.
 */
static void end_epoch(struct pager *pager)
{
	struct steering *steering = &pager->steering;
	struct tally epoch = pager->model->tally;
	double room = (double)pager->gauge.room;
	double surplus =
		(epoch.real - epoch.policy) * room / fmax(epoch.lru, room);

	pager_say(
		pager, SAY_EPOCHS,
		"read back %.0f pages; in simulation, lru %.0f and %s %.0f; keeping %llu of %llu pages",
		epoch.real, epoch.lru, policy_name(pager), epoch.policy,
		steering->kept, pager->gauge.room);
	if (steering->settled)
		steering->margin =
			fmax(fmin(steering->margin * 7 / 8 + surplus / 6,
				  room * MAX_MARGIN),
			     0);
	steering->settled = pager->model->active;
	if (epoch.real < epoch.lru * (1 - HEADROOM))
		steering->in_vain = 0;
	pager->model->tally = (struct tally){ 0 };
}

static void follow_model(struct pager *pager, bool short_of_memory)
{
	const struct tally *tally = &pager->model->tally;

	/* Headroom would only hurt a job that just fits. */
	if (short_of_memory && !pager->steering.acting) {
		start_acting(pager);
		model_activate(pager->model);
	}
	set_watermarks(pager);
	if (fmax(tally->lru, tally->real) >= (double)pager->gauge.room)
		end_epoch(pager);
}

/* Waking and resting. */

static void wake(struct pager *pager)
{
	const struct pager_options *options = pager->options;
	struct steering *steering = &pager->steering;
	struct tap *tap = &pager->vitals->tap;
	u32 shift = wanted_shift(pager);
	char *attach = must_format("rate=%u " PAGER_ATTACH " streams=count %s",
				   1U << shift, options->attach ?: "");
	int err = 0;

	if (!needs_model(pager))
		err = tap_attach(tap, attach, &pager->problem);
	else if (!options->from_faults)
		err = tap_open(tap, attach, &pager->problem);
	free(attach);
	steering->shift = shift;
	steering->edition = pager->book.edition;
	steering->in_vain = 0;
	steering->acting = false;
	/* A recorder has the trace, or a relative is attached, for now. */
	if (err == -EBUSY) {
		steering->wake_ns = steering->read_ns + FIRST_REST_NS;
		pager_say(pager, SAY_PROBLEMS, "warning: will try again: %s",
			  pager->problem.text);
	} else if (err) {
		pager->failed = true;
	} else if (needs_model(pager)) {
		start_model(pager, shift);
	} else {
		pager->ledger = ledger_create();
	}
}

static bool is_watching(const struct pager *pager)
{
	return pager->model || pager->ledger;
}

static bool is_pressed(const struct pager *pager, double pages_a_second)
{
	return pages_a_second * EASY_TURNOVER_S > (double)pager->gauge.limit;
}

static bool is_outdated(const struct pager *pager)
{
	u32 shift = wanted_shift(pager);

	return !pager->gauge.limit || shift + 2 <= pager->steering.shift ||
	       shift >= pager->steering.shift + 2 ||
	       needs_model(pager) != !!pager->model;
}

/* A policy that the operator has named is followed whether it helps or not. */
static void rest_if_useless(struct pager *pager)
{
	struct steering *steering = &pager->steering;
	bool thwarted = steering->acting && advisor_is_thwarted(pager->out);

	if (pager->options->mode == PAGER_FIXED) {
		if (thwarted && !steering->warned_of_sharing)
			pager_say(
				pager, SAY_PROBLEMS,
				"warning: little can be gained, because " SHARED);
		steering->warned_of_sharing |= thwarted;
	} else if (thwarted) {
		stand_down(pager, SHARED);
	} else if (steering->in_vain >
		   VAIN_TURNOVERS * (double)pager->gauge.room) {
		stand_down(
			pager,
			pager->model ?
				"the job reads no less than it would without the pager" :
				"too little of the job's use of memory can be predicted");
	} else if (steering->read_ns - steering->pressed_ns >= CALM_NS) {
		pager_say(
			pager, steering->acting ? SAY_DECISIONS : SAY_EPOCHS,
			"standing down, because the job no longer reads pages back");
		steering->rest_ns = 0;
		steer_rest(pager);
	}
}

static bool should_wake(const struct pager *pager)
{
	const struct steering *steering = &pager->steering;

	if (!pager->gauge.limit || pager->options->mode == PAGER_NO_POLICY)
		return false;
	return steering->read_ns >= steering->wake_ns &&
	       (pager->options->mode == PAGER_FIXED ||
		steering->pressed_ns == steering->read_ns);
}

/* Returns whether the job is short of memory. */
static bool take_reading(struct pager *pager, const struct gauge *gauge,
			 u64 now_ns)
{
	struct steering *steering = &pager->steering;
	double seconds =
		(double)pmm_max(now_ns - steering->read_ns, 1) / NS_PER_S;
	double misses = (double)(gauge->refaults - pager->gauge.refaults);
	/* Growth counts too, as does the start, so that a loop's first pass is seen. */
	u64 growth = excess(gauge->resident, pager->gauge.resident);
	double inflow;

	if (pager->model) {
		pager->model->tally.real += misses;
		misses += (double)((u64)pager->model->burst
				   << pager->model->space.table.shift);
	}
	steering->in_vain += (double)(gauge->refaults - pager->gauge.refaults);
	inflow = fmax(misses, (double)growth) / seconds;
	pager->gauge = *gauge;
	if (is_pressed(pager, inflow) || !steering->pressed_ns)
		steering->pressed_ns = now_ns;
	steering->inflow = fmax(inflow, steering->inflow * exp(-seconds));
	steering->read_ns = now_ns;
	return is_pressed(pager, misses / seconds);
}

u64 steer(struct pager *pager, const struct gauge *gauge, u64 now_ns)
{
	struct steering *steering = &pager->steering;
	bool short_of_memory = take_reading(pager, gauge, now_ns);

	if (!is_watching(pager) || is_outdated(pager))
		steer_rest(pager);
	else
		rest_if_useless(pager);
	if (!is_watching(pager) && should_wake(pager))
		wake(pager);
	if (pager->model && (steering->edition != pager->book.edition ||
			     model_is_bloated(pager->model)))
		start_model(pager, pager->model->space.table.shift);
	if (pager->model)
		follow_model(pager, short_of_memory);
	/* Headroom would only hurt a job that just fits. */
	if (!pager->ledger || !(steering->acting || steering->in_vain))
		return STEER_NS;
	/* So that the next reading counts all that has come in since. */
	pager->gauge.resident = excess(gauge->resident, follow_ledger(pager));
	/* Until then, readings would cost the job time and could lead to nothing. */
	return steering->acting || short_of_memory ? ledger_wait_ns(pager) :
						     STEER_NS;
}
