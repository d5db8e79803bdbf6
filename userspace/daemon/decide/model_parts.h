/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the model share. */
#ifndef PATHMM_DAEMON_MODEL_PARTS_H
#define PATHMM_DAEMON_MODEL_PARTS_H

#include <math.h>

#include "daemon/decide/model.h"
#include "daemon/tuning.h"

static inline double since(uint64_t now, uint64_t before)
{
	return (double)excess(now, before);
}

static inline double cost_of(const struct model *model,
			     const struct model_input *in)
{
	return model->cost_ns ?: in->default_cost_ns;
}

/* Work too small to measure would make any miss look like a disaster. */
static inline double stall_of(double lost, double work, double wall)
{
	return lost / fmax(work, fmax(wall / 1000, 1));
}

static inline double stall_in(const struct activity *span)
{
	return stall_of(span->lost, span->work, span->wall);
}

/* model_activity.c */

void record_epoch(struct model *model, const struct model_input *in);

/* Sums the latest epochs: at least one, and as many as fit in @span_ns. */
struct activity recent_activity(const struct model *model, uint64_t span_ns);

/* model_curve.c */

/*
 * Where a growing stack will end, by capture and recapture: the pages not seen
 * yet are taken to be as popular as those in its deeper part. That is exact for
 * uniform access, and infinite for a scan.
 */
double projected_end(const struct pathmm_curve *curve, double first);

double stall_at(const struct model *model, uint64_t size);

/* Lifts the curve onto a ramp: @stall up to @from, falling to 0 at @to. */
void add_ramp(struct model *model, uint64_t from, uint64_t to, double stall,
	      bool on_top);

/* The memory.high at which the curve's pages have @size to themselves. */
uint64_t limit_for(const struct model_input *in, uint64_t size);

void convert_curve(struct model *model, const struct model_input *in,
		   double per_miss);

/*
 * The curve leaves out first touches, and a tenant that thrashes makes little
 * else for a long time. They miss at every size up to the stack's, at least.
 * @first is their number in the window, and @stall what they cost lately.
 */
void add_tail(struct model *model, const struct model_input *in,
	      const struct activity *lately, double first, double stall);

/* model_trust.c */

bool is_fresh(const struct model_input *in);

enum trust judge_curve(struct model *model, const struct model_input *in,
		       const struct activity *lately);

bool contradicts_curve(const struct model *model, const struct model_input *in,
		       const struct activity *epoch);

/* Each epoch of a streak backs off further; each new streak, for longer. */
void update_guard(struct guard *guard, const struct model *model,
		  uint64_t limit);

#endif
