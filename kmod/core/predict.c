// SPDX-License-Identifier: GPL-2.0
#include "predict.h"

/* A wrong prediction costs a fault; a right one saves a part of one. */
#define WRONG_COST 4
#define CREDIT_STEP 32

enum history {
	NEVER_FAULTED,
	FAULTED_ONCE,
	MEASURED
};
enum confidence {
	INITIAL,
	TRANSIENT,
	PREDICTING
};

void pmm_predictor_init(struct pmm_predictor *predictor,
			enum pmm_predictor_kind kind)
{
	memset(predictor, 0, sizeof(*predictor));
	predictor->kind = kind;
	predictor->threshold = 64;
	predictor->weight = 50;
}

static u32 clamp_lifetime(s64 length)
{
	return length < 0 ? 0 : pmm_min(length, PMM_MAX_LIFETIME);
}

static u32 predict_steady(const struct pmm_predictor *predictor,
			  struct pmm_lifetime *life, u32 length)
{
	u32 change =
		pmm_max(length, life->length) - pmm_min(length, life->length);

	if (change > predictor->threshold) {
		if (life->confidence != INITIAL)
			life->confidence--;
		return PMM_NO_PREDICTION;
	}
	if (life->confidence == INITIAL &&
	    predictor->kind != PMM_PREDICT_TUNED) {
		life->confidence = TRANSIENT;
		return PMM_NO_PREDICTION;
	}
	life->confidence = PREDICTING;
	return clamp_lifetime((s64)length + change + predictor->margin);
}

static u32 moving_average(u32 average, u32 newest, u32 weight)
{
	/* In 256ths, to spare a 32-bit kernel a 64-bit division. */
	u64 share = weight * 256 / 100;

	return (share * newest + (256 - share) * average) >> 8;
}

u32 pmm_predict_fault(const struct pmm_predictor *predictor,
		      struct pmm_lifetime *life, u32 now)
{
	u32 length = clamp_lifetime(life->used - life->born);
	u32 interval = clamp_lifetime(now - life->born);
	bool measured = life->history == MEASURED;
	u32 prediction = PMM_NO_PREDICTION;

	life->born = now;
	life->used = now;
	if (life->history == NEVER_FAULTED) {
		life->history = FAULTED_ONCE;
		return PMM_NO_PREDICTION;
	}
	switch (predictor->kind) {
	case PMM_PREDICT_STATIC:
		prediction = clamp_lifetime((s64)length + predictor->margin);
		break;
	case PMM_PREDICT_DYNAMIC:
	case PMM_PREDICT_TUNED:
		if (measured || predictor->kind == PMM_PREDICT_TUNED)
			prediction = predict_steady(predictor, life, length);
		break;
	case PMM_PREDICT_APPROX:
		length = moving_average(measured ? life->length : interval,
					interval, predictor->weight);
		prediction = length;
		break;
	}
	life->length = length;
	life->history = MEASURED;
	return prediction;
}

void pmm_predict_outcome(struct pmm_predictor *predictor, bool right)
{
	if (right)
		predictor->right++;
	else
		predictor->wrong++;
	if (predictor->kind != PMM_PREDICT_TUNED)
		return;

	predictor->credit += right ? 1 : -WRONG_COST;
	if (predictor->credit >= CREDIT_STEP) {
		predictor->threshold = clamp_lifetime(
			predictor->threshold + predictor->threshold / 2 + 1);
		predictor->credit = 0;
	} else if (predictor->credit <= -CREDIT_STEP) {
		predictor->credit = predictor->threshold ? 0 : -CREDIT_STEP;
		predictor->threshold /= 2;
	}
}
