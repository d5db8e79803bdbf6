// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sizing.h"

void sizing_compute(struct sizing *sizing, const struct pathmm_curve *curve)
{
	static const double slowdowns[SIZING_LEVELS] = { 0, 0.01, 0.05, 0.1 };

	sizing->question = (struct pathmm_question){
		.curve = curve,
		.recent = sizing->recent,
		.holdings = sizing->live ? &sizing->holdings : NULL,
		.anon_miss_ns = fmax(sizing->cost.anon_ns, 1),
		.file_miss_ns = fmax(sizing->cost.file_ns, 1),
		.anon_evict_ns = sizing->cost.anon_evict_ns,
		.file_evict_ns = sizing->cost.file_evict_ns,
	};
	sizing->count = sizing->cost.file_ns > 0 ? SIZING_LEVELS : 1;
	for (int i = 0; i < sizing->count; i++)
		pathmm_size(&sizing->question, slowdowns[i],
			    &sizing->levels[i]);
}
