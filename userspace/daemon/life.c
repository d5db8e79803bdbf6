// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "daemon/life.h"

void life_add(struct life *life, const struct tenant *tenant)
{
	const struct observation *seen = tenant->seen;
	struct history *history = &life->history;
	const struct history_reading reading = {
		.recent = seen->curve,
		.curve = seen->day_ns != life->day_ns ? seen->day : NULL,
		.holdings = &seen->sample.holdings,
		.miss_ns = tenant->prices.most[POOL_FILE],
	};
	struct history_period sum;

	if (tenant->model.trust == TRUST_STALE ||
	    history_add(history, seen->date_ns, &reading))
		return;
	life->day_ns = seen->day_ns;
	if (history->count > 1 && history_sum(history, 0, &sum)) {
		history->periods[0] = sum;
		history->count = 1;
	}
}

static struct pathmm_answer size_each(const struct history_question *asked,
				      double sizes[NR_SLOWDOWNS])
{
	struct pathmm_answer answer;

	for (int i = 0; i < NR_SLOWDOWNS; i++) {
		pathmm_size(&asked->question, report_slowdowns[i], &answer);
		if (answer.doubt == PATHMM_SQUEEZED)
			sizes[i] = INFINITY;
		else if (answer.doubt == PATHMM_NO_WORK)
			sizes[i] = NAN;
		else
			sizes[i] = (double)answer.soft_bytes;
	}
	return answer;
}

struct life_sizes life_sizes(const struct life *life)
{
	struct life_sizes sizes = { .hard = NAN, .peak = NAN };
	struct history_question asked;
	struct pathmm_answer answer;
	struct history_period sum;

	for (int i = 0; i < NR_SLOWDOWNS; i++) {
		sizes.need[i] = NAN;
		sizes.proven[i] = NAN;
	}
	if (!history_sum(&life->history, 0, &sum))
		return sizes;
	sum.present.swap = PATHMM_NO_SWAP_DEVICE;
	history_ask_windows(&sum, &asked);
	size_each(&asked, sizes.proven);
	history_ask(&sum, &asked);
	answer = size_each(&asked, sizes.need);
	sizes.hard = (double)answer.survival_bytes;
	sizes.peak = (double)answer.staying_bytes;
	sizes.watched_ns = sum.watched_ns;
	return sizes;
}
