// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: simulate-sizing [WORKLOADS [ROUNDS [FIRST_SEED [KIND]]]]
 *
 * Sizes so many random workloads of each kind at default settings, at every
 * moment of their runs, and holds each answer against the truth. Prints TAP. With
 * VERBOSE in the environment, it prints a line for each workload too.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "workloads.h"

/* An answer is read whenever the time since attach has grown by this factor. */
#define READ_FACTOR 1.05
#define MOMENTS_PER_PERIOD 400
/* The budget, and a tenth more. */
#define MOST_CPU 0.011

/* A workload that has page cache is sized both ways. */
enum way {
	WITH_SWAP,
	WITHOUT_SWAP,
	WAYS
};

/* Sizes are as multiples of the least that would do. */
struct outcome {
	double least;
	double last;
	bool came_round;
	/* One round touches more than it needs, and no less is ever offered. */
	bool outruns;
	double cpu_share;
};

/* The pages that compete for memory, and the least limit that would do. */
struct truth {
	struct process competing;
	double staying;
	double needs;
};

struct outcomes {
	struct outcome *list;
	long count;
};

static struct machine machine;
static int checks, failures;

/* The most pages that are touched within @length seconds. */
static double most_touched(const struct process *process, double length)
{
	double most = 0;

	for (int i = 0; i < MOMENTS_PER_PERIOD; i++) {
		double from = process->period * i / MOMENTS_PER_PERIOD;

		most = fmax(most,
			    process_touched(process, from, from + length));
	}
	return most;
}

static struct truth truth_of(const struct trial *trial, enum way way)
{
	struct truth truth = { .competing = trial->process };

	if (way == WITHOUT_SWAP)
		truth.competing = process_cache(&trial->process);
	truth.staying = process_pages(&trial->process) -
			process_pages(&truth.competing);
	truth.needs =
		truth.staying + process_needs(&truth.competing, trial->allowed);
	return truth;
}

static double offered_pages(const struct trial *trial,
			    const struct pathmm_curve *curve, enum way way)
{
	struct pathmm_holdings holdings =
		machine_holdings(&machine, way == WITH_SWAP ?
						   PATHMM_SWAPS :
						   PATHMM_NO_SWAP_DEVICE);
	struct pathmm_question question = { .curve = curve,
					    .holdings = &holdings,
					    .anon_miss_ns = trial->miss_ns,
					    .file_miss_ns = trial->miss_ns };
	struct pathmm_answer answer;

	pathmm_size(&question, trial->slowdown, &answer);
	return (double)answer.soft_bytes / PAGE_BYTES;
}

static const char *suffix_of(enum way way)
{
	return way == WITH_SWAP ? "" : ", no swap";
}

static void describe(const struct trial *trial, enum kind kind, enum way way,
		     const struct truth *truth, const struct outcome *outcome)
{
	const struct process *process = &trial->process;
	const struct area *area = &process->areas[1];

	printf("# seed %llu %s%s: least %.3f last %.3f; %s needs %.3f of %.1f GiB, %u samples, %.0f s of %.0f; ",
	       trial->site.seed, kind_names[kind], suffix_of(way),
	       outcome->least, outcome->last, kind_names[trial->shape],
	       truth->needs / process_pages(process),
	       process_pages(process) / GIB_PAGES, machine.samples.known,
	       (double)machine.now_ns / 1e9, process_comes_round(process));
	printf("scattered %d copies %u spread %u read %d stream %.0f allowed %.0f cpu %.4f\n",
	       trial->site.scattered, area->copies, area->spread,
	       area->backing == READ_FILE, process->stream.rate, trial->allowed,
	       outcome->cpu_share);
}

/* Adds one outcome for each way in which the workload is sized. */
static void run(enum kind kind, u64 seed, long rounds,
		struct outcomes all[WAYS])
{
	struct trial trial = invent_trial(kind, seed);
	enum way ways = process_cache(&trial.process).count ? WAYS : 1;
	struct outcome outcomes[WAYS];
	struct truth truths[WAYS];
	double now = 0, read = 0, round_length;
	u64 first_ns;

	for (enum way way = 0; way < ways; way++) {
		truths[way] = truth_of(&trial, way);
		outcomes[way] = (struct outcome){ .least = INFINITY };
	}
	machine_attach(&machine, &trial.process, &trial.site);
	first_ns = machine.spent_ns;
	for (long round = 1; round <= rounds || !read; round++) {
		struct pathmm_curve curve;

		machine_run_round(&machine);
		now = (double)machine.now_ns / 1e9;
		if ((now < read * READ_FACTOR && round < rounds) ||
		    now < trial.process.period)
			continue;
		read = now;
		curve = machine_read(&machine, PMM_TOTAL);
		for (enum way way = 0; way < ways; way++) {
			struct outcome *outcome = &outcomes[way];

			outcome->last = offered_pages(&trial, &curve, way) /
					truths[way].needs;
			outcome->least = fmin(outcome->least, outcome->last);
		}
	}
	round_length = (double)machine.estimator.schedule.round_ns / 1e9;
	for (enum way way = 0; way < ways; way++) {
		const struct truth *truth = &truths[way];
		struct outcome *outcome = &outcomes[way];

		outcome->cpu_share =
			(double)(machine.spent_ns - first_ns) / 1e9 / now;
		outcome->came_round = now >=
				      process_comes_round(&truth->competing);
		outcome->outruns =
			outcome->came_round &&
			truth->staying + most_touched(&truth->competing,
						      round_length) >
				1.03 * truth->needs;
		if (getenv("VERBOSE"))
			describe(&trial, kind, way, truth, outcome);
		all[way].list[all[way].count++] = *outcome;
	}
}

/* Those that came round go first, by their last size. */
static int closer(const void *a, const void *b)
{
	const struct outcome *x = a, *y = b;

	return y->came_round - x->came_round ?:
		       (x->last > y->last) - (x->last < y->last);
}

static void check(bool passed, const char *subject, const char *claim)
{
	printf("%sok %d %s: %s\n", passed ? "" : "not ", ++checks, subject,
	       claim);
	failures += !passed;
}

/*
 * A burst makes one scan even if it cannot pay for it. Where many workers map
 * each sample, that scan costs up to half as much as the rest of the round.
 */
static double most_cpu_for(enum kind kind)
{
	return kind == WORKERS || kind == SPARSE_WORKERS ? 1.5 * MOST_CPU :
							   MOST_CPU;
}

/* Sorts @all. Returns the median last size of those that came round, or NAN. */
static double median_of(struct outcomes all)
{
	long settled = 0;

	qsort(all.list, all.count, sizeof(*all.list), closer);
	while (settled < all.count && all.list[settled].came_round)
		settled++;
	return settled ? all.list[settled / 2].last : NAN;
}

static void judge(enum kind kind, enum way way, struct outcomes all)
{
	long safe = 0, settled = 0, close = 0, near = 0, outrun = 0;
	double least = INFINITY, most_cpu = 0, median = median_of(all);
	char name[64];

	for (struct outcome *one = all.list; one < all.list + all.count;
	     one++) {
		least = fmin(least, one->least);
		most_cpu = fmax(most_cpu, one->cpu_share);
		safe += one->least >= 1;
		settled += one->came_round;
		close += one->came_round && one->last <= 1.03;
		near += one->came_round && one->last <= 1.1;
		outrun += one->outruns && one->last > 1.1;
	}
	snprintf(name, sizeof(name), "%s%s", kind_names[kind], suffix_of(way));
	printf("# %-23s %4ld of %4ld safe, least %.3f; of %4ld that came round, %4ld within 3%%, %4ld within 10%%, %3ld others outrun a round; median %.3f\n",
	       name, safe, all.count, least, settled, close, near, outrun,
	       median);
	check(safe * 100 >= all.count * 99, name,
	      "99 in 100 are never offered too little");
	check(median <= 1.25, name,
	      "once all pages have come round, the median size is within 25%");
	if (way == WITHOUT_SWAP)
		return;
	printf("# the sampler took at most %.2f%% of a CPU\n", 100 * most_cpu);
	check(most_cpu <= most_cpu_for(kind), name,
	      "the sampler keeps its budget");
}

static enum kind kind_named(const char *name)
{
	enum kind kind = 0;

	while (kind < KINDS && strcmp(name, kind_names[kind]))
		kind++;
	return kind;
}

int main(int argc, char **argv)
{
	long count = argc > 1 ? atol(argv[1]) : 100;
	long rounds = argc > 2 ? atol(argv[2]) : 100;
	u64 seed = argc > 3 ? strtoull(argv[3], NULL, 10) : 1;
	enum kind first = argc > 4 ? kind_named(argv[4]) : 0;
	enum kind last = argc > 4 ? first : KINDS - 1;
	struct outcome *room = calloc(count, (WAYS + SHAPES) * sizeof(*room));
	struct outcomes plain = {};

	if (!room || count < 1 || rounds < 1 || first == KINDS) {
		fputs("usage: simulate-sizing [WORKLOADS [ROUNDS [FIRST_SEED [KIND]]]]\n",
		      stderr);
		free(room);
		return 2;
	}
	plain.list = room + WAYS * count;
	for (enum kind kind = first; kind <= last; kind++) {
		struct outcomes all[WAYS] = { { .list = room },
					      { .list = room + count } };

		for (long i = 0; i < count; i++)
			run(kind, seed++, rounds, all);
		for (enum way way = 0; way < WAYS && all[way].count; way++)
			judge(kind, way, all[way]);
		for (long i = 0; kind < SHAPES && i < count; i++)
			plain.list[plain.count++] = all[WITH_SWAP].list[i];
	}
	if (first != last)
		check(median_of(plain) <= 1.03, "one process",
		      "once all pages have come round, the median size is within 3%");
	free(room);
	printf("1..%d\n", checks);
	return !!failures;
}
