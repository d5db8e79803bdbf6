// SPDX-License-Identifier: GPL-2.0
#include "chooser.h"

#include <math.h>

#include "tuning.h"

void chooser_init(struct chooser *chooser, int count)
{
	*chooser = (struct chooser){ .count = count, .active = NO_CANDIDATE };
}

static void remember(struct tally *recent, const struct tally *epoch)
{
	recent->real = recent->real / 2 + epoch->real;
	recent->lru = recent->lru / 2 + epoch->lru;
	for (int i = 0; i < MAX_CANDIDATES; i++)
		recent->candidates[i] =
			recent->candidates[i] / 2 + epoch->candidates[i];
}

static int best_candidate(const struct chooser *chooser)
{
	const double *misses = chooser->recent.candidates;
	int best = 0;

	for (int i = 1; i < chooser->count; i++)
		if (misses[i] < misses[best])
			best = i;
	return best;
}

static double ratio(double misses, double others)
{
	return (misses + 1) / (others + 1);
}

static enum verdict change(struct chooser *chooser, int active,
			   const char *reason)
{
	*chooser =
		(struct chooser){ .count = chooser->count,
				  .active = active,
				  .reason = reason,
				  .kernel_per_lru = chooser->kernel_per_lru };
	return VERDICT_CHANGE;
}

static enum verdict lose(struct chooser *chooser, const char *reason)
{
	chooser->wins = 0;
	if (++chooser->losses < LOSSES_TO_REST)
		return VERDICT_CARRY_ON;
	change(chooser, NO_CANDIDATE, reason);
	return VERDICT_REST;
}

static enum verdict judge_kernel(struct chooser *chooser)
{
	const struct tally *recent = &chooser->recent;
	int best = best_candidate(chooser);
	double promise = ratio(recent->candidates[best],
			       fmin(recent->lru, recent->real));

	if (promise > PROMISE)
		return lose(
			chooser,
			"no policy would read much less than the kernel does");
	if (++chooser->wins < WINS_TO_START)
		return VERDICT_CARRY_ON;
	chooser->kernel_per_lru =
		fmin(ratio(recent->real, recent->lru), MAX_KERNEL_PER_LRU);
	return change(chooser, best,
		      "in simulation it reads less than the kernel does");
}

static enum verdict judge_active(struct chooser *chooser)
{
	const struct tally *recent = &chooser->recent;
	int best = best_candidate(chooser);
	double proof =
		ratio(recent->real, recent->lru * chooser->kernel_per_lru);
	double promise = ratio(recent->candidates[best],
			       recent->candidates[chooser->active]);

	if (proof > PROOF)
		return lose(
			chooser,
			"the job reads no less than it did without the pager");
	chooser->losses = 0;
	if (chooser->epochs > EPOCHS_TO_REMEASURE)
		return change(chooser, NO_CANDIDATE,
			      "it is time to measure the kernel again");
	if (promise > PROMISE || best != chooser->challenger)
		chooser->wins = 0;
	chooser->challenger = best;
	if (promise > PROMISE || ++chooser->wins < WINS_TO_SWITCH)
		return VERDICT_CARRY_ON;
	return change(chooser, best,
		      "in simulation it reads less than the last policy");
}

enum verdict chooser_glance(struct chooser *chooser, const struct tally *so_far,
			    u32 run_pages)
{
	/* The misses that have not been seen could still be in order. */
	if (chooser->active != NO_CANDIDATE ||
	    so_far->seen < fmax((double)SAMPLES_TO_JUDGE * run_pages,
				so_far->real / 2) ||
	    so_far->in_order >= MIN_IN_ORDER * so_far->seen)
		return VERDICT_CARRY_ON;
	change(chooser, NO_CANDIDATE,
	       "the job's misses are too scattered to predict from a sample");
	return VERDICT_REST;
}

enum verdict chooser_judge(struct chooser *chooser, const struct tally *epoch)
{
	/* The first epoch pays for the change. */
	if (!chooser->epochs++)
		return VERDICT_CARRY_ON;
	remember(&chooser->recent, epoch);
	return chooser->active == NO_CANDIDATE ? judge_kernel(chooser) :
						 judge_active(chooser);
}
