/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lifetime predictors for a dead list (Vilayannur et al.).
 *
 * A page's lifetime runs from the fault that brought it in to its last use
 * before eviction. Time is a count of faults, and may wrap.
 */
#ifndef PATHMM_CORE_PREDICT_H
#define PATHMM_CORE_PREDICT_H

#include "base.h"

#define PMM_MAX_LIFETIME ((1U << 28) - 1)
#define PMM_NO_PREDICTION 0xffffffffU
/* A margin of this part of memory costs little, and forgives late uses. */
#define PMM_MARGIN_PART 64

enum pmm_predictor_kind {
	/* The last lifetime plus a constant. */
	PMM_PREDICT_STATIC,
	/* The last lifetime plus its change, while lifetimes are steady. */
	PMM_PREDICT_DYNAMIC,
	/* The same from the first lifetime on; the threshold follows outcomes. */
	PMM_PREDICT_TUNED,
	/* DP-Approx: a moving average of the time between a page's faults. */
	PMM_PREDICT_APPROX,
};

/**
 * struct pmm_predictor - what all pages share
 * @kind: which predictor
 * @margin: static and tuned: added to each prediction
 * @threshold: dynamic and tuned: the greatest change that counts as steady
 * @weight: DP-Approx: the newest measurement's share, in percent
 * @credit: tuned: recent right outcomes against wrong ones
 * @right: outcomes reported as right
 * @wrong: outcomes reported as wrong
 */
struct pmm_predictor {
	enum pmm_predictor_kind kind;
	s32 margin;
	u32 threshold;
	u32 weight;
	s32 credit;
	u64 right;
	u64 wrong;
};

/* What a page keeps, resident or not. It starts as zeroes. */
struct pmm_lifetime {
	u32 born;
	u32 used;
	u32 length : 28;
	u32 history : 2;
	u32 confidence : 2;
};

void pmm_predictor_init(struct pmm_predictor *predictor,
			enum pmm_predictor_kind kind);

static inline void pmm_predict_use(struct pmm_lifetime *life, u32 now)
{
	life->used = now;
}

/*
 * The page faulted at @now. Returns how long it should live, after which it
 * is dead, or PMM_NO_PREDICTION.
 */
u32 pmm_predict_fault(const struct pmm_predictor *predictor,
		      struct pmm_lifetime *life, u32 now);

/*
 * A page that was taken for dead is used again. That was @right if LRU would
 * have lost the page by now as well.
 */
void pmm_predict_outcome(struct pmm_predictor *predictor, bool right);

/* False if the tuned predictor's dead pages are better left alone for now. */
static inline bool pmm_predictor_trusted(const struct pmm_predictor *predictor)
{
	return predictor->threshold || predictor->credit >= 0;
}

#endif
