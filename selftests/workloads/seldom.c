// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: seldom IDLE_MIB COLD_MIB TOUCHES_A_SECOND PERIOD_S
 *
 * A busy service with memory that it never uses, and memory that it seldom does:
 * at random, or with a period, all at once as a job would. Each second it prints
 * its age, the seconds that page faults have cost it, and those of its last job.
 */
#include <err.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>

#include "compute.h"

#define PAGE 4096
#define PAGES_PER_MIB 256
#define HOT_PAGES (32UL * PAGES_PER_MIB)

struct area {
	volatile char *bytes;
	size_t pages;
};

static struct area fill(size_t pages)
{
	char *bytes = mmap(NULL, (pages + 1) * PAGE, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (bytes == MAP_FAILED)
		err(1, "mmap");
	madvise(bytes, pages * PAGE, MADV_NOHUGEPAGE);
	for (size_t page = 0; page < pages; page++)
		bytes[page * PAGE] = 1;
	return (struct area){ bytes, pages };
}

static double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static long faults(void)
{
	struct rusage usage;

	getrusage(RUSAGE_SELF, &usage);
	return usage.ru_majflt + usage.ru_minflt;
}

/* Returns the time that the touches took if any of them faulted, or else 0. */
static double touch(const struct area *area, size_t first, size_t count)
{
	long before = faults();
	double began = seconds(), took;

	for (size_t i = 0; i < count; i++)
		area->bytes[(first == SIZE_MAX ? (size_t)random() : first + i) %
			    area->pages * PAGE]++;
	took = seconds() - began;
	return faults() > before ? took : 0;
}

int main(int argc, char **argv)
{
	double rate, period, start, lost = 0, job = 0;
	long touches = 0, jobs = 0, lines = 0;
	struct area cold, hot;

	if (argc != 5)
		errx(2,
		     "usage: seldom IDLE_MIB COLD_MIB TOUCHES_A_SECOND PERIOD_S");
	fill(strtoul(argv[1], NULL, 10) * PAGES_PER_MIB);
	cold = fill(strtoul(argv[2], NULL, 10) * PAGES_PER_MIB);
	hot = fill(HOT_PAGES);
	rate = strtod(argv[3], NULL);
	period = strtod(argv[4], NULL);
	setlinebuf(stdout);
	for (start = seconds();;) {
		double age = seconds() - start;

		lost += touch(&hot, SIZE_MAX, 32);
		compute((uint64_t)touches, 25000);
		for (int i = 0; i < 8 && (double)touches < rate * age;
		     i++, touches++)
			lost += touch(&cold, SIZE_MAX, 1);
		if (period && age > period * (double)(jobs + 1)) {
			for (size_t page = 0; page < cold.pages; page += 64)
				lost += touch(&cold, page, 64);
			job = seconds() - start - age;
			jobs = (long)((age + job) / period);
		}
		if (age >= (double)lines) {
			printf("%.2f %.4f %.2f\n", seconds() - start, lost,
			       job);
			lines = (long)age + 1;
		}
	}
}
