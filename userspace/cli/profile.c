// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "command.h"
#include "miss_cost.h"
#include "profile.h"
#include "transient.h"
#include "view/view.h"

#define OBSERVE_NS (200 * NS_PER_MS)

/* The command's memory is gone when it ends, so these are the most that was seen. */
struct peaks {
	uint64_t fixed, cache, unseen, stack, samples, lazy, borrowed, split;
};

static void raise_to(uint64_t *peak, uint64_t value)
{
	*peak = max_u64(*peak, value);
}

static void observe(const struct pathmm_cgroup *cgroup,
		    struct pathmm_holdings *holdings, struct peaks *peaks)
{
	struct pathmm_stat *stat;

	pathmm_holdings_count(cgroup, holdings);
	if (pathmm_stat_read(cgroup, &stat))
		return;
	raise_to(&peaks->fixed, excess(pathmm_stat_u64(stat, "uncovered_bytes"),
				       holdings->slab_bytes));
	raise_to(&peaks->unseen, pathmm_stat_u64(stat, "unseen_bytes"));
	raise_to(&peaks->stack, pathmm_stat_u64(stat, "stack_bytes"));
	raise_to(&peaks->samples, pathmm_stat_u64(stat, "samples"));
	raise_to(&peaks->lazy, pathmm_stat_u64(stat, "lazy_bytes"));
	raise_to(&peaks->borrowed, pathmm_stat_u64(stat, "borrowed_bytes"));
	raise_to(&peaks->split, pathmm_stat_u64(stat, "split_bytes"));
	/* Files that another cgroup had cached are not in our memory.stat. */
	raise_to(&peaks->cache, pathmm_stat_u64(stat, "file_bytes"));
	pathmm_stat_free(stat);
}

static void apply(const struct peaks *peaks, struct pathmm_holdings *holdings,
		  struct pathmm_curve *curve)
{
	raise_to(&holdings->cache_bytes, peaks->cache);
	raise_to(&curve->uncovered_bytes, peaks->fixed + holdings->slab_bytes);
	raise_to(&curve->lazy_bytes, peaks->lazy);
	raise_to(&curve->borrowed_bytes, peaks->borrowed);
	raise_to(&curve->split_bytes, peaks->split);
	raise_to(&curve->unseen_bytes, peaks->unseen);
	raise_to(&curve->samples, peaks->samples);
	raise_to(&curve->stack_bytes, peaks->stack);
	curve->paused = 0;
}

/* A single run is worth more than the budget of tracking that is always on. */
static int attach(const struct pathmm_cgroup *cgroup, const char *given)
{
	char line[PATHMM_PATH_MAX + 64];

	/* Short epochs allow short rounds. Later options win. */
	snprintf(line, sizeof(line), "epoch_ms=200 %s %s",
		 strcasestr(given, "mode=full") ? "" : "budget_ppm=200000",
		 given);
	return pathmm_attach(cgroup, line);
}

/* As child_wait(), but records meanwhile if a page is wanted. */
static bool wait_a_while(struct profile *profile)
{
	uint64_t end_ns = monotonic_ns() + OBSERVE_NS;

	while (profile->capture && capture_poll(profile->capture)) {
		if (child_wait(&profile->child, 0))
			return true;
		if (monotonic_ns() >= end_ns)
			return false;
	}
	return child_wait(&profile->child, OBSERVE_NS);
}

static void follow(struct profile *profile, const struct pathmm_cgroup *cgroup)
{
	struct peaks peaks = {};
	bool ended;

	do {
		ended = wait_a_while(profile);
		observe(cgroup, &profile->sizing.holdings, &peaks);
	} while (!ended);
	/* A pause brings the curve up to the very end. */
	if (pathmm_pause(cgroup) ||
	    pathmm_curve_read(cgroup, PATHMM_TOTAL, &profile->curve)) {
		library_error();
		child_fail(&profile->child);
	} else {
		apply(&peaks, &profile->sizing.holdings, profile->curve);
	}
}

bool profile_run(struct profile *profile)
{
	struct sizing *sizing = &profile->sizing;
	struct capture *capture = profile->capture;
	struct pathmm_cgroup parent, cgroup;

	profile->child.status = CHILD_OWN_FAILURE;
	child_hold_signals(&profile->child);
	if (!transient_find_parent(profile->parent, &parent) ||
	    !transient_create(&parent, "run", &cgroup))
		return false;
	if (attach(&cgroup, profile->module_options)) {
		library_error();
	} else {
		if ((!capture || capture_start(capture, &cgroup)) &&
		    child_start(&profile->child, &cgroup))
			follow(profile, &cgroup);
		if (capture)
			capture_stop(capture);
		pathmm_detach(&cgroup);
	}
	transient_remove(&cgroup);
	if (!profile->curve)
		return false;
	sizing->live = true;
	if (sizing->cost.file_ns <= 0 && view_has_evidence(profile->curve))
		sizing->cost = miss_cost_measure(&parent,
						 sizing_can_swap(sizing),
						 profile->scratch_dir);
	sizing_compute(sizing, profile->curve);
	return true;
}
