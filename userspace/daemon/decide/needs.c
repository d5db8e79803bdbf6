// SPDX-License-Identifier: GPL-2.0
#include "daemon/decide/needs.h"
#include "base/numbers.h"

/*
 * The upper bound must allow for memory that has never been seen in use. Since
 * the account insures what is taken, the estimate is enough for that part.
 */
static struct sizes ask(const struct pathmm_question *question, double slowdown,
			enum pathmm_doubt *doubt)
{
	struct pathmm_answer answer;
	uint64_t unseen;

	pathmm_size(question, slowdown, &answer);
	*doubt = answer.doubt;
	unseen =
		answer.doubt == PATHMM_SQUEEZED ?
			0 :
			excess(answer.used_bytes, question->curve->stack_bytes);
	return (struct sizes){ answer.soft_bytes,
			       max_u64(answer.estimate_bytes,
				       excess(answer.soft_bytes, unseen)) };
}

static void feed(struct needs *needs, const struct needs_input *in)
{
	const struct observation *seen = in->seen;
	const struct sample *sample = &seen->sample;
	struct history_reading reading = {
		.recent = seen->curve,
		.curve = seen->day_ns != needs->day_ns ? seen->day : NULL,
		.holdings = &sample->holdings,
		.miss_ns = in->measured_ns,
		.high_bytes = sample->high,
		.max_bytes = sample->own_max,
		.used_bytes = sample->current,
		.swapped_bytes = sample->swapped,
	};

	if (!history_add(&needs->fresh, seen->date_ns, &reading))
		needs->fed_ns = sample->time_ns;
}

/* A history does not tell the pools apart, so they weigh by their sizes. */
static double mixed_price(const struct history_period *sum,
			  const struct prices *prices)
{
	double anon = sum->present.swap == PATHMM_SWAPS ?
			      (double)sum->peaks[HISTORY_BACKED] :
			      0;
	double file = (double)sum->peaks[HISTORY_CACHE] + 1;

	return (anon * prices->most[POOL_ANON] +
		file * prices->most[POOL_FILE]) /
	       (anon + file);
}

static void recall(struct needs *needs, const struct needs_input *in)
{
	const struct observation *seen = in->seen;
	uint64_t since_ns =
		in->horizon_ns ? excess(seen->date_ns, in->horizon_ns) : 0;
	struct history_period sum = seen->past;
	struct history past = { .periods = &sum,
				.count = sum.end_ns > since_ns };
	struct history_question asked;
	struct history all = { 0 };
	enum pathmm_doubt doubt;

	if (!history_join(&all, &past) && !history_join(&all, &needs->fresh) &&
	    history_sum(&all, since_ns, &sum)) {
		sum.present.miss_ns = (uint64_t)mixed_price(&sum, in->prices);
		history_ask(&sum, &asked);
		needs->remembered = ask(&asked.question, in->slowdown, &doubt);
		needs->watched_ns = sum.watched_ns;
	}
	history_clear(&all);
}

void needs_update(struct needs *needs, const struct needs_input *in)
{
	const struct observation *seen = in->seen;
	struct pathmm_question question = {
		.curve = seen->day ?: seen->curve,
		.recent = seen->curve,
		.holdings = &seen->sample.holdings,
		.anon_miss_ns = in->prices->most[POOL_ANON],
		.file_miss_ns = in->prices->most[POOL_FILE],
	};
	struct sizes live = ask(&question, in->slowdown, &needs->doubt);
	/* Asking the history is dear, and its answer changes only with these. */
	bool news = live.worth > needs->sizes.worth ||
		    seen->day_ns != needs->day_ns ||
		    seen->past.end_ns != needs->past_ns ||
		    in->slowdown != needs->slowdown;

	if (news ||
	    seen->sample.time_ns - needs->fed_ns >= seen->curve->window_ns / 2)
		feed(needs, in);
	if (news)
		recall(needs, in);
	needs->day_ns = seen->day_ns;
	needs->past_ns = seen->past.end_ns;
	needs->slowdown = in->slowdown;
	needs->sizes.need = max_u64(live.need, needs->remembered.need);
	needs->sizes.worth = max_u64(live.worth, needs->remembered.worth);
}
