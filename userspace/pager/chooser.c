// SPDX-License-Identifier: GPL-2.0
#include "chooser.h"

#include <math.h>

/* What a model must promise, and what the measurement must then show. */
#define PROMISE 0.85
#define PROOF 0.95
#define MIN_IN_ORDER 0.5
#define HOPELESS_IN_ORDER 0.3
#define SAMPLES_FOR_A_GLANCE 32
#define WINS_TO_START 2
#define WINS_TO_SWITCH 4
#define LOSSES_TO_REST 3
/* The kernel's own misses cannot be seen while a policy is in charge. */
#define EPOCHS_TO_REMEASURE 1024
#define MAX_KERNEL_PER_LRU 1.5

#define SCATTERED "too few misses are in order to act on a sample"

void chooser_init(struct chooser *chooser, int count)
{
	*chooser = (struct chooser){ .count = count, .active = NO_CANDIDATE };
}

static void remember(struct tally *recent, const struct tally *epoch)
{
	recent->real = recent->real / 2 + epoch->real;
	recent->lru = recent->lru / 2 + epoch->lru;
	recent->in_order = recent->in_order / 2 + epoch->in_order;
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
			   const char *reason, double figure)
{
	*chooser =
		(struct chooser){ .count = chooser->count,
				  .active = active,
				  .reason = reason,
				  .ratio = figure,
				  .kernel_per_lru = chooser->kernel_per_lru };
	return VERDICT_CHANGE;
}

static enum verdict lose(struct chooser *chooser, const char *reason,
			 double figure)
{
	chooser->wins = 0;
	if (++chooser->losses < LOSSES_TO_REST)
		return VERDICT_CARRY_ON;
	change(chooser, NO_CANDIDATE, reason, figure);
	return VERDICT_REST;
}

static enum verdict judge_kernel(struct chooser *chooser)
{
	const struct tally *recent = &chooser->recent;
	int best = best_candidate(chooser);
	double promise = ratio(recent->candidates[best],
			       fmin(recent->lru, recent->real));

	if (promise > PROMISE)
		return lose(chooser, "no policy promises enough", promise);
	/* A sample speaks for its neighbours only if they are used with it. */
	if (recent->in_order < MIN_IN_ORDER * recent->lru)
		return lose(chooser, SCATTERED,
			    ratio(recent->in_order, recent->lru));
	if (++chooser->wins < WINS_TO_START)
		return VERDICT_CARRY_ON;
	chooser->kernel_per_lru =
		fmin(ratio(recent->real, recent->lru), MAX_KERNEL_PER_LRU);
	return change(chooser, best, "its model beats the kernel", promise);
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
		return lose(chooser, "measured refaults show no gain", proof);
	chooser->losses = 0;
	if (chooser->epochs > EPOCHS_TO_REMEASURE)
		return change(chooser, NO_CANDIDATE,
			      "it is time to measure the kernel again", proof);
	if (promise > PROMISE || best != chooser->challenger)
		chooser->wins = 0;
	chooser->challenger = best;
	if (promise > PROMISE || ++chooser->wins < WINS_TO_SWITCH)
		return VERDICT_CARRY_ON;
	return change(chooser, best, "its model beats the last policy's",
		      promise);
}

static enum verdict rest_if_scattered(struct chooser *chooser, double in_order,
				      double misses)
{
	if (chooser->active != NO_CANDIDATE ||
	    in_order >= HOPELESS_IN_ORDER * misses)
		return VERDICT_CARRY_ON;
	change(chooser, NO_CANDIDATE, SCATTERED, ratio(in_order, misses));
	return VERDICT_REST;
}

enum verdict chooser_glance(struct chooser *chooser, const struct tally *so_far,
			    u32 run_pages)
{
	/* Most misses may be of files, which could still be in order. */
	if (chooser->epochs ||
	    so_far->swap_ins < (double)SAMPLES_FOR_A_GLANCE * run_pages ||
	    so_far->swap_ins < so_far->real / 2)
		return VERDICT_CARRY_ON;
	return rest_if_scattered(chooser, so_far->swap_ins_in_order,
				 so_far->swap_ins);
}

enum verdict chooser_judge(struct chooser *chooser, const struct tally *epoch)
{
	if (rest_if_scattered(chooser, epoch->in_order, epoch->lru) ==
	    VERDICT_REST)
		return VERDICT_REST;
	/* The first epoch pays for the change. */
	if (!chooser->epochs++)
		return VERDICT_CARRY_ON;
	remember(&chooser->recent, epoch);
	return chooser->active == NO_CANDIDATE ? judge_kernel(chooser) :
						 judge_active(chooser);
}
