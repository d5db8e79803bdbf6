// SPDX-License-Identifier: GPL-2.0
/* When the pager looks, which policy it follows, and how much that may keep. */
#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "pager.h"

static const char *const auto_policies[] = { "lirs", "region", "dead", NULL };

static u32 wanted_shift(const struct pager *pager)
{
	u64 limit = pager->gauge.limit;

	if (pager->options->sample)
		return pmm_log2(pager->options->sample);
	return pmm_max(pmm_min(pmm_log2(limit / MIN_FRAMES | 1), USUAL_SHIFT),
		       pmm_log2(2 * limit / MAX_FRAMES | 1));
}

static void choose_candidates(struct pager *pager)
{
	const char **policies = pager->steering.policies;

	memset(policies, 0, sizeof(pager->steering.policies));
	if (pager->options->mode == PAGER_FIXED)
		policies[0] = pager->options->policy;
	else if (pager->book.nr_policies)
		policies[0] = "lru";
	else
		memcpy(policies, auto_policies, sizeof(auto_policies));
}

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

	model_destroy(pager->model);
	choose_candidates(pager);
	pager->model = model_create(steering->policies, &pager->book, shift,
				    pager->gauge.room, &pager->problem);
	pager->failed |= !pager->model;
	if (!pager->model)
		return;
	steering->edition = pager->book.edition;
	steering->burst = 0;
	steering->margin = 0;
	chooser_init(&steering->chooser, pager->model->count);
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

void steer_rest(struct pager *pager)
{
	model_destroy(pager->model);
	pager->model = NULL;
	tap_close(&pager->vitals->tap);
}

static void wake(struct pager *pager, u64 now_ns)
{
	const struct pager_options *options = pager->options;
	u32 shift = wanted_shift(pager);
	char *attach = must_format("rate=%u budget_ppm=%d pab=0 %s",
				   1U << shift, BUDGET_PPM,
				   options->attach ?: "");
	int err = options->from_faults ? 0 :
					 tap_open(&pager->vitals->tap, attach,
						  &pager->problem);

	free(attach);
	pager->steering.shift = shift;
	if (!err) {
		start_model(pager, shift);
		return;
	}
	pager->failed = err != -EBUSY;
	/* A recorder has the trace, or a relative is attached, for now. */
	pager->steering.wake_ns = now_ns + FIRST_REST_NS;
	if (!pager->failed)
		pager_say(pager, SAY_PROBLEMS, "warning: will try again: %s",
			  pager->problem.text);
}

static const char *name_of(const struct pager *pager, int candidate)
{
	return pager->book.nr_policies ? "the regions' own policies" :
					 pager->steering.policies[candidate];
}

static void activate(struct pager *pager, int candidate)
{
	if (!pager->options->dry_run)
		model_activate(pager->model, candidate);
	pager->steering.burst = 0;
	pager->steering.margin = 0;
	pager->steering.settled = false;
}

static void rest_in_vain(struct pager *pager, u64 now_ns)
{
	struct steering *steering = &pager->steering;

	steering->rest_ns = pmm_max(steering->rest_ns, FIRST_REST_NS);
	pager_say(pager, SAY_DECISIONS, "standing down for %llu s, because %s",
		  steering->rest_ns / NS_PER_S, steering->chooser.reason);
	steering->wake_ns = now_ns + steering->rest_ns;
	steering->rest_ns = pmm_min(2 * steering->rest_ns, MAX_REST_NS);
	steer_rest(pager);
}

static void obey(struct pager *pager, enum verdict verdict, u64 now_ns)
{
	struct chooser *chooser = &pager->steering.chooser;

	if (chooser->active != NO_CANDIDATE && chooser->epochs > PROVEN_EPOCHS)
		pager->steering.rest_ns = 0;
	if (verdict == VERDICT_REST)
		rest_in_vain(pager, now_ns);
	if (verdict != VERDICT_CHANGE)
		return;
	pager_say(pager, SAY_DECISIONS, "%s %s, because %s",
		  pager->options->dry_run ? "would follow" : "following",
		  chooser->active == NO_CANDIDATE ?
			  "no policy" :
			  name_of(pager, chooser->active),
		  chooser->reason);
	activate(pager, chooser->active);
	if (pager->options->dry_run)
		chooser_init(chooser, chooser->count);
}

static void describe_epoch(const struct pager *pager)
{
	const struct tally *tally = &pager->model->tally;
	char models[256] = "";

	for (int i = 0; i < pager->model->count; i++)
		snprintf(models + strlen(models),
			 sizeof(models) - strlen(models), ", %s %.0f",
			 name_of(pager, i), tally->candidates[i]);
	pager_say(
		pager, SAY_EPOCHS,
		"read back %.0f pages; models: lru %.0f (%.0f in order)%s; keeping %llu of %llu pages",
		tally->real, tally->lru, tally->in_order, models,
		pager->steering.kept, pager->gauge.room);
}

/*
 * Misses beyond the model's mean that the kernel is evicting too, for want of
 * headroom. Or they have another cause: so the margin leaks away.
 */
static void adjust_margin(struct pager *pager, const struct tally *epoch)
{
	struct steering *steering = &pager->steering;
	double room = (double)pager->gauge.room, excess;

	if (pager->model->active == NO_CANDIDATE)
		return;
	excess = (epoch->real - epoch->candidates[pager->model->active]) *
		 room / fmax(epoch->lru, room);
	if (steering->settled)
		steering->margin = fmin(steering->margin * 7 / 8 + excess / 6,
					room * MAX_MARGIN);
	steering->margin = fmax(steering->margin, 0);
	steering->settled = true;
}

static void end_epoch(struct pager *pager, u64 now_ns)
{
	struct chooser *chooser = &pager->steering.chooser;
	struct tally epoch = pager->model->tally;
	double length = (double)pager->gauge.room;

	/* The models are warm as soon as pages come round again. */
	if (!chooser->epochs && chooser->active == NO_CANDIDATE &&
	    pager->options->mode == PAGER_AUTO)
		length = epoch.lru ? length / 4 : length * 2;
	else if (epoch.real >= length)
		length = 0;
	if (fmax(epoch.lru, epoch.real / 2) < length)
		return;
	describe_epoch(pager);
	adjust_margin(pager, &epoch);
	pager->model->tally = (struct tally){ 0 };
	if (pager->options->mode == PAGER_AUTO)
		obey(pager, chooser_judge(chooser, &epoch), now_ns);
}

static bool is_pressed(const struct pager *pager, double misses, u64 span_ns)
{
	return misses * EASY_TURNOVER_S * NS_PER_S >
	       (double)pager->gauge.limit * (double)span_ns;
}

static bool should_rest(const struct pager *pager, u64 now_ns)
{
	u32 shift = wanted_shift(pager);

	if (!pager->gauge.limit || shift + 2 <= pager->steering.shift ||
	    shift >= pager->steering.shift + 2)
		return true;
	if (pager->options->mode != PAGER_AUTO ||
	    now_ns - pager->steering.pressed_ns < CALM_NS)
		return false;
	pager_say(pager, SAY_DECISIONS,
		  "standing down, because the job no longer reads pages back");
	return true;
}

static bool should_wake(const struct pager *pager, u64 now_ns)
{
	if (!pager->gauge.limit || pager->options->mode == PAGER_NO_POLICY)
		return false;
	return now_ns >= pager->steering.wake_ns &&
	       (pager->options->mode == PAGER_FIXED ||
		pager->steering.pressed_ns == now_ns);
}

void steer(struct pager *pager, const struct gauge *gauge, u64 now_ns)
{
	struct steering *steering = &pager->steering;
	double misses = (double)(gauge->refaults - pager->gauge.refaults);

	pager->gauge = *gauge;
	if (pager->model) {
		pager->model->tally.real += misses;
		misses += (double)((u64)pager->model->burst
				   << pager->model->space.table.shift);
	}
	if (is_pressed(pager, misses, now_ns - steering->read_ns))
		steering->pressed_ns = now_ns;
	steering->read_ns = now_ns;

	if (pager->model && should_rest(pager, now_ns))
		steer_rest(pager);
	if (!pager->model && should_wake(pager, now_ns))
		wake(pager, now_ns);
	if (pager->model && (steering->edition != pager->book.edition ||
			     model_is_bloated(pager->model)))
		start_model(pager, pager->model->space.table.shift);
	if (!pager->model)
		return;
	/* Headroom would only hurt a workload that just fits. */
	if (pager->options->mode == PAGER_FIXED && !pager->options->dry_run &&
	    pager->model->active == NO_CANDIDATE &&
	    steering->pressed_ns == now_ns) {
		pager_say(pager, SAY_DECISIONS, "following %s",
			  name_of(pager, 0));
		activate(pager, 0);
	}
	set_watermarks(pager);
	if (pager->options->mode == PAGER_AUTO &&
	    chooser_glance(&steering->chooser, &pager->model->tally,
			   1U << pager->model->space.table.shift) ==
		    VERDICT_REST)
		rest_in_vain(pager, now_ns);
	else
		end_epoch(pager, now_ns);
}
