// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: simulate-sizing [WORKLOADS [ROUNDS [FIRST_SEED]]]
 *
 * Sizes random workloads at default settings, at every moment of their runs, and
 * holds each answer against the truth. Prints TAP. With VERBOSE in the
 * environment, it prints a line for each workload too.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "machine.h"

#define GIB_PAGES (1 << 18)
#define FASTEST_RATE 1e8
/* An answer is read whenever the time since attach has grown by this factor. */
#define READ_FACTOR 1.05
#define MOMENTS_PER_PERIOD 400

enum shape {
	TAIL,
	ZIPF,
	LOOP,
	PHASES,
	JOB,
	KINDS
};

static const char *const kind_names[KINDS] = { "tail", "Zipf", "loop", "phases",
					       "job" };

struct trial {
	struct process process;
	struct site site;
	double slowdown;
	double miss_ns;
	/* Misses a second. */
	double allowed;
};

/* Sizes are as multiples of the least that would do. */
struct outcome {
	enum shape kind;
	double least;
	double last;
	bool came_round;
	/* One round touches more than it needs, and no less is ever offered. */
	bool outruns;
	double cpu_share;
};

static u64 dice;

static double log_uniform(double low, double high)
{
	return low * pow(high / low, chance(&dice));
}

static struct group *add_group(struct process *process, double pages,
			       double rate)
{
	process->groups[process->count] =
		(struct group){ .pages = ceil(pages), .rate = rate };
	return &process->groups[process->count++];
}

static void add_zipf(struct process *process, double pages, double rate)
{
	double exponent = 0.7 + 0.8 * chance(&dice), sum = 0;

	for (int i = 0; pages / pow(1.5, i) > 1; i++) {
		double last = pages / pow(1.5, i), first = last / 1.5;

		sum += add_group(process, last - first,
				 (last - first) *
					 pow(last * first, -exponent / 2))
			       ->rate;
	}
	for (int i = 0; i < process->count; i++)
		process->groups[i].rate *= rate / sum;
}

static void add_periodic(struct process *process, enum shape kind, double pages,
			 double rate, double top_rate)
{
	struct group *first, *second;

	process->period = log_uniform(20, 200);
	if (kind == JOB) {
		first = add_group(process, fmin(pages, rate * process->period),
				  0);
		first->sweeps = true;
		first->length = fmax(process->period * log_uniform(0.002, 0.5),
				     first->pages / top_rate);
		first->rate = first->pages / first->length;
		first->start = process->period * chance(&dice);
		return;
	}
	first = add_group(process, pages / 2, rate);
	second = add_group(process, pages / 2,
			   fmin(rate * log_uniform(0.1, 10), top_rate));
	first->start = process->period * chance(&dice);
	first->length = process->period * (0.1 + 0.8 * chance(&dice));
	second->start = fmod(first->start + first->length, process->period);
	second->length = process->period - first->length;
}

static struct trial invent(enum shape kind, u64 seed)
{
	static const double slowdowns[] = { 0.01, 0.02, 0.05, 0.1 };
	struct trial trial = { .site = { .allowance_ppm = 10000,
					 .seed = seed } };
	struct process *process = &trial.process;
	double pages, hot, rate, top_rate;

	dice = pmm_mix(seed);
	pages = GIB_PAGES * log_uniform(1, 1024);
	trial.site.check_ns = log_uniform(50, 3000);
	trial.site.cpus = round(log_uniform(1, 64));
	trial.site.scattered = chance(&dice) < 0.5;
	trial.slowdown = slowdowns[(int)(4 * chance(&dice))];
	trial.miss_ns = log_uniform(20e3, 200e3);
	trial.allowed = trial.slowdown * trial.site.cpus * 1e9 / trial.miss_ns;
	top_rate = FASTEST_RATE / 2;
	/* The decision is hard where the cold pages' rate is near what is allowed. */
	rate = fmin(trial.allowed * log_uniform(0.1, 1000), top_rate);
	hot = log_uniform(0.02, 0.5);

	if (kind == ZIPF)
		add_zipf(process, pages, log_uniform(1e5, FASTEST_RATE));
	else
		add_group(process, pages * hot, log_uniform(1e6, top_rate));
	if (kind == TAIL || kind == LOOP)
		add_group(process, pages * (1 - hot), rate)->sweeps = kind ==
								      LOOP;
	else if (kind != ZIPF)
		add_periodic(process, kind, pages * (1 - hot), rate, top_rate);
	if (chance(&dice) < 0.5)
		add_group(process, process_pages(process) * chance(&dice), 0);
	return trial;
}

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

static struct outcome run(enum shape kind, u64 seed, long rounds)
{
	static struct machine machine;
	struct trial trial = invent(kind, seed);
	double needs =
		process_needs(&trial.process, trial.allowed) * PAGE_BYTES;
	struct outcome outcome = { .kind = kind, .least = INFINITY };
	double comes_round = process_comes_round(&trial.process), now = 0,
	       read = 0;
	u64 first_ns;

	machine_attach(&machine, &trial.process, &trial.site);
	first_ns = machine.spent_ns;
	for (long round = 1; round <= rounds || !read; round++) {
		struct pathmm_question question = {
			.anon_miss_ns = trial.miss_ns,
			.file_miss_ns = trial.miss_ns
		};
		struct pathmm_answer answer;
		struct pathmm_curve curve;

		machine_run_round(&machine);
		now = (double)machine.now_ns / 1e9;
		if ((now < read * READ_FACTOR && round < rounds) ||
		    now < trial.process.period)
			continue;
		read = now;
		curve = machine_read(&machine, PMM_TOTAL);
		question.curve = &curve;
		pathmm_size(&question, trial.slowdown, &answer);
		outcome.last = (double)answer.soft_bytes / needs;
		outcome.least = fmin(outcome.least, outcome.last);
	}
	outcome.came_round = now >= comes_round;
	outcome.outruns =
		outcome.came_round &&
		most_touched(&trial.process,
			     (double)machine.estimator.schedule.round_ns /
				     1e9) *
				PAGE_BYTES >
			1.03 * needs;
	outcome.cpu_share = (double)(machine.spent_ns - first_ns) / 1e9 / now;
	if (getenv("VERBOSE"))
		printf("# seed %llu %s least %.3f last %.3f needs %.3f of %.0f GiB, %u samples, %.0f s of %.0f, cpu %.4f scattered %d\n",
		       seed, kind_names[kind], outcome.least, outcome.last,
		       needs / PAGE_BYTES / process_pages(&trial.process),
		       process_pages(&trial.process) / GIB_PAGES, machine.count,
		       now, comes_round, outcome.cpu_share,
		       trial.site.scattered);
	return outcome;
}

static int smaller(const void *a, const void *b)
{
	const struct outcome *x = a, *y = b;

	return (x->last > y->last) - (x->last < y->last);
}

struct summary {
	long judged, safe, settled, close, near, outrun;
	double median, most_cpu;
};

/* Of @outcomes, which are sorted; KINDS stands for all. */
static struct summary summarise(const struct outcome *outcomes, long count,
				enum shape kind)
{
	struct summary sum = {};
	long seen = 0;

	for (int pass = 0; pass < 2; pass++) {
		for (const struct outcome *one = outcomes;
		     one < outcomes + count; one++) {
			if (kind != KINDS && one->kind != kind)
				continue;
			if (pass) {
				if (one->came_round &&
				    seen++ == sum.settled / 2)
					sum.median = one->last;
				continue;
			}
			sum.judged++;
			sum.safe += one->least >= 1;
			sum.settled += one->came_round;
			sum.close += one->came_round && one->last <= 1.03;
			sum.near += one->came_round && one->last <= 1.1;
			sum.outrun += one->outruns && one->last > 1.1;
			sum.most_cpu = fmax(sum.most_cpu, one->cpu_share);
		}
	}
	printf("# %-6s %5ld of %5ld safe throughout; of %4ld that came round, %4ld within 3%%, %4ld within 10%%, %3ld others outrun a round; median %.3f\n",
	       kind == KINDS ? "all" : kind_names[kind], sum.safe, sum.judged,
	       sum.settled, sum.close, sum.near, sum.outrun, sum.median);
	return sum;
}

static bool check(bool passed, const char *name)
{
	static int number;

	printf("%sok %d %s\n", passed ? "" : "not ", ++number, name);
	return passed;
}

int main(int argc, char **argv)
{
	long count = argc > 1 ? atol(argv[1]) : 1000;
	long rounds = argc > 2 ? atol(argv[2]) : 100;
	u64 first_seed = argc > 3 ? strtoull(argv[3], NULL, 10) : 1;
	struct outcome *outcomes = calloc(count + 1, sizeof(*outcomes));
	struct summary all;
	bool passed;

	if (!outcomes || count < 1 || rounds < 1) {
		fputs("usage: simulate-sizing [WORKLOADS [ROUNDS [FIRST_SEED]]]\n",
		      stderr);
		free(outcomes);
		return 2;
	}
	for (long i = 0; i < count; i++)
		outcomes[i] =
			run((first_seed + i) % KINDS, first_seed + i, rounds);
	qsort(outcomes, count, sizeof(*outcomes), smaller);
	puts("1..3");
	for (enum shape kind = 0; kind < KINDS; kind++)
		summarise(outcomes, count, kind);
	all = summarise(outcomes, count, KINDS);
	free(outcomes);
	printf("# the sampler took at most %.2f%% of a CPU\n",
	       100 * all.most_cpu);
	passed = check(all.safe * 100 >= all.judged * 99,
		       "99 in 100 are within their target at every moment");
	passed &= check(
		all.settled && all.median <= 1.03,
		"once all pages have come round, the median size is within 3%");
	passed &= check(all.most_cpu <= 0.011, "the sampler keeps its budget");
	return !passed;
}
