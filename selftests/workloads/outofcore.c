// SPDX-License-Identifier: GPL-2.0
/*
 * outofcore stencil|hotloop|chase MEBIBYTES LOG
 *
 * Jobs for the pager. Each writes "SECONDS ROUNDS" to LOG after every round,
 * and at SIGTERM checks all of its data.
 */
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

#include "core/base.h"

#define PAGE 4096UL
#define WORDS (PAGE / sizeof(u64))

static size_t pages;
static u64 *arrays[3], rounds;
static volatile sig_atomic_t stopping;

static u64 *new_array(size_t count)
{
	void *array = mmap(NULL, count * PAGE, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (array == MAP_FAILED)
		err(1, "cannot map %zu pages", count);
	madvise(array, count * PAGE, MADV_NOHUGEPAGE);
	return array;
}

static void fill(u64 *array, size_t count)
{
	for (size_t i = 0; i < count * WORDS; i++)
		array[i] = pmm_mix(i);
}

static u64 sum(const u64 *array, size_t count)
{
	u64 total = 0;

	for (size_t i = 0; i < count * WORDS; i++)
		total += array[i];
	return total;
}

static u64 sum_of_fill(size_t count)
{
	u64 total = 0;

	for (size_t i = 0; i < count * WORDS; i++)
		total += pmm_mix(i);
	return total;
}

static void stencil_start(void)
{
	pages /= 3;
	for (int i = 0; i < 3; i++) {
		arrays[i] = new_array(pages);
		fill(arrays[i], pages);
	}
}

/* Five points on a torus, plus a source term, from one grid into the other. */
static void stencil_round(void)
{
	const u64 *from = arrays[rounds % 2], *source = arrays[2];
	u64 *to = arrays[!(rounds % 2)];

	for (size_t row = 0; row < pages; row++) {
		const u64 *above = from + (row + pages - 1) % pages * WORDS;
		const u64 *below = from + (row + 1) % pages * WORDS;
		const u64 *here = from + row * WORDS;

		for (size_t c = 0; c < WORDS; c++)
			to[row * WORDS + c] =
				above[c] + below[c] + here[(c + 1) % WORDS] +
				here[(c - 1) % WORDS] - 3 * here[c] +
				source[row * WORDS + c];
	}
}

/* The five points conserve the sum, and each round adds the source's. */
static bool stencil_is_right(void)
{
	return sum(arrays[rounds % 2], pages) ==
	       (rounds + 1) * sum_of_fill(pages);
}

/* In one mapping, whose first quarter is the hot set. */
static void hotloop_start(void)
{
	arrays[0] = new_array(pages);
	fill(arrays[0], pages);
}

/* Scans the rest, and counts into the hot set at random, as a join would. */
static void hotloop_round(void)
{
	size_t hot = pages / 4;

	for (size_t page = hot; page < pages; page++) {
		u64 key = sum(arrays[0] + page * WORDS, 1) + rounds;

		for (int i = 0; i < 4; i++)
			arrays[0][pmm_mix(key + i) % (hot * WORDS)]++;
	}
}

static bool hotloop_is_right(void)
{
	return sum(arrays[0], pages) ==
	       sum_of_fill(pages) + rounds * 4 * (pages - pages / 4);
}

/* Each page's first word names the next, in one random cycle. */
static void chase_start(void)
{
	u32 *next = calloc(pages, sizeof(*next));

	if (!next)
		err(1, "cannot shuffle");
	for (size_t i = 1; i < pages; i++) {
		size_t other = pmm_mix(i) % i;

		next[i] = next[other];
		next[other] = i;
	}
	arrays[0] = new_array(pages);
	fill(arrays[0], pages);
	for (size_t i = 0; i < pages; i++)
		arrays[0][i * WORDS] = next[i];
	free(next);
}

/* Visits @steps nodes, reading and checking all of each. */
static u64 chase(u64 page, size_t steps)
{
	while (steps--) {
		const u64 *node = arrays[0] + page * WORDS;

		for (size_t i = 1; i < WORDS; i++)
			if (node[i] != pmm_mix(page * WORDS + i))
				errx(1, "page %llu has lost its data", page);
		page = *node;
	}
	return page;
}

static void chase_round(void)
{
	if (chase(0, pages))
		errx(1, "the cycle is broken");
}

static bool chase_is_right(void)
{
	return !chase(0, pages);
}

static const struct job {
	const char *name;
	void (*start)(void);
	void (*round)(void);
	bool (*is_right)(void);
} jobs[] = { { "stencil", stencil_start, stencil_round, stencil_is_right },
	     { "hotloop", hotloop_start, hotloop_round, hotloop_is_right },
	     { "chase", chase_start, chase_round, chase_is_right },
	     {} };

static void on_signal(int number)
{
	stopping = true;
}

int main(int argc, char **argv)
{
	const struct job *job = jobs;
	struct timespec now;
	FILE *log;

	while (argc == 4 && job->name && strcmp(job->name, argv[1]) != 0)
		job++;
	pages = argc == 4 ? strtoul(argv[2], NULL, 10) * (1 << 20) / PAGE : 0;
	if (!pages || !job->name)
		errx(2, "usage: outofcore stencil|hotloop|chase MEBIBYTES LOG");
	log = fopen(argv[3], "w");
	if (!log)
		err(1, "cannot write %s", argv[3]);
	setlinebuf(log);
	signal(SIGTERM, on_signal);
	for (job->start(); !stopping;) {
		job->round();
		clock_gettime(CLOCK_MONOTONIC, &now);
		fprintf(log, "%.4f %llu\n", now.tv_sec + now.tv_nsec / 1e9,
			++rounds);
	}
	if (!job->is_right())
		errx(1, "the data is wrong");
	printf("%s verified after %llu rounds\n", job->name, rounds);
	return 0;
}
