// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sizing.h"

static void ask(struct sizing *sizing, const struct pathmm_curve *curve,
		const struct pathmm_curve *recent)
{
	static const double slowdowns[SIZING_LEVELS] = { 0, 0.01, 0.05, 0.1 };

	sizing->question = (struct pathmm_question){
		.curve = curve,
		.recent = recent,
		.holdings = sizing->live ? &sizing->holdings : NULL,
		.anon_miss_ns = fmax(sizing->cost.anon_ns, 1),
		.file_miss_ns = fmax(sizing->cost.file_ns, 1),
	};
	sizing->count = sizing->cost.file_ns > 0 ? SIZING_LEVELS : 1;
	for (int i = 0; i < sizing->count; i++)
		pathmm_size(&sizing->question, slowdowns[i],
			    &sizing->levels[i]);
}

void sizing_compute(struct sizing *sizing, const struct pathmm_curve *curve)
{
	ask(sizing, curve, NULL);
}

int sizing_of_cgroup(struct sizing *sizing, const struct pathmm_cgroup *cgroup,
		     const struct pathmm_curve *curve, enum pathmm_span span)
{
	int err = span == PATHMM_WINDOW ?
			  pathmm_curve_read(cgroup, PATHMM_TOTAL,
					    &sizing->total) :
			  0;

	if (err)
		return err;
	/* Without its counters, only whether it can swap is known. */
	pathmm_holdings_read(cgroup, &sizing->holdings);
	sizing->live = true;
	ask(sizing, sizing->total ?: curve, sizing->total ? curve : NULL);
	return 0;
}

void sizing_free(struct sizing *sizing)
{
	pathmm_curve_free(sizing->total);
	sizing->total = NULL;
}
