// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: month [RUNS [COMPARED [FIRST_SEED]]]
 * A month of right-sizing for each of RUNS random services, of which the first
 * COMPARED are also given to the other contenders. Prints TAP.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "contenders.h"

enum {
	PATHMMD,
	BEST_FIXED,
	CONTENDERS = 6
};

static struct contender {
	const char *name;
	struct outcome (*run)(uint64_t seed);
	struct outcome sum;
	int broken;
} contenders[CONTENDERS] = {
	[PATHMMD] = { .name = "pathmmd", .run = run_pathmmd },
	[BEST_FIXED] = { .name = "fixed, never slowed", .run = run_best_fixed },
	{ .name = "fixed, promise only", .run = run_least_fixed },
	{ .name = "Senpai", .run = run_senpai },
	{ .name = "reclaim by age", .run = run_by_age },
	{ .name = "p95 + 15%", .run = run_percentile },
};

/* A spiteful service differs with the contender, so savings do not compare. */
static bool is_spiteful(uint64_t seed)
{
	struct service service;

	service_init(&service, seed);
	return isfinite(service.spite_after);
}

/* Returns the share of the service's memory that it saved. */
static double compete(struct contender *contender, uint64_t seed)
{
	struct outcome outcome = contender->run(seed);

	contender->broken += outcome.broke_promise;
	if (is_spiteful(seed))
		return NAN;
	contender->sum.saved += outcome.saved / outcome.footprint;
	contender->sum.jobs += outcome.jobs;
	contender->sum.slowed_jobs += outcome.slowed_jobs;
	return outcome.saved / outcome.footprint;
}

static bool verdict(int number, bool ok, const char *text)
{
	printf("%sok %d %s\n", ok ? "" : "not ", number, text);
	return ok;
}

int main(int argc, char **argv)
{
	long runs = argc > 1 ? strtol(argv[1], NULL, 10) : 1000;
	long compared = argc > 2 ? strtol(argv[2], NULL, 10) : 50;
	long first = argc > 3 ? strtol(argv[3], NULL, 10) : 1;
	const struct outcome *ours = &contenders[PATHMMD].sum;
	double best;
	int broken, close = 0, plain = 0;
	bool ok;

	for (long seed = first; seed < first + compared; seed++) {
		double saved[CONTENDERS];

		for (int i = 0; i < CONTENDERS; i++)
			saved[i] = compete(&contenders[i], seed);
		plain += !is_spiteful(seed);
		close += saved[PATHMMD] >= 0.9 * saved[BEST_FIXED];
	}
	broken = contenders[PATHMMD].broken;
	for (long seed = first + compared; seed < first + runs; seed++)
		broken += run_pathmmd(seed).broke_promise;

	best = contenders[BEST_FIXED].sum.saved;
	printf("TAP version 13\n1..3\n# %-20s %6s %13s %15s %15s\n", "",
	       "saved", "of best fixed", "promises broken", "job time slowed");
	for (struct contender *c = contenders; c < contenders + CONTENDERS; c++)
		printf("# %-20s %5.1f%% %12.0f%% %7d of %-4ld %14.1f%%\n",
		       c->name, 100 * c->sum.saved / plain,
		       100 * c->sum.saved / best, c->broken, compared,
		       100 * c->sum.slowed_jobs / fmax(c->sum.jobs, 1));
	printf("# pathmmd saved 90%% of the best fixed limit's saving in %d of %d runs,\n",
	       close, plain);
	printf("# and broke its promise in %d of %ld.\n", broken, runs);
	ok = verdict(1, !broken, "the promise holds in every run");
	ok &= verdict(2, ours->saved >= 0.9 * best,
		      "it saves 90% of what the best fixed limit does");
	ok &= verdict(3, ours->slowed_jobs < ours->jobs / 20,
		      "after the first day, 95% of jobs are not slowed");
	return !ok;
}
