// SPDX-License-Identifier: GPL-2.0
/*
 * Times mmap(), a page fault and munmap() while it keeps 64 MiB busy. SIGUSR1
 * switches between two sets of times; SIGTERM prints a line for each call with
 * the median and the 99.9th percentile, in nanoseconds, of both sets.
 */
#include <err.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
#include <time.h>

#define PAGE 4096UL
#define BUSY_PAGES 16384
#define TOUCHES_PER_CALL 16
#define BIN_NS 100
#define BINS 100000

enum call {
	MMAP,
	FAULT,
	MUNMAP,
	CALLS
};

static uint32_t times[2][CALLS][BINS];
static volatile sig_atomic_t set, stop;

static void on_signal(int signal)
{
	if (signal == SIGUSR1)
		set = !set;
	else
		stop = 1;
}

static uint64_t now_ns(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000ULL + time.tv_nsec;
}

static uint64_t count(enum call call, uint64_t start_ns)
{
	uint64_t bin = (now_ns() - start_ns) / BIN_NS;

	times[set][call][bin < BINS ? bin : BINS - 1]++;
	return now_ns();
}

static char *map_area(size_t pages)
{
	char *area = mmap(NULL, pages * PAGE, PROT_READ | PROT_WRITE,
			  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (area == MAP_FAILED)
		err(1, "cannot map memory");
	return area;
}

static unsigned long percentile(const uint32_t *bins, double share)
{
	double all = 0, below = 0;
	unsigned long bin = 0;

	for (size_t i = 0; i < BINS; i++)
		all += bins[i];
	while (below < all * share)
		below += bins[bin++];
	return bin * BIN_NS;
}

int main(void)
{
	static const char *const names[] = { "mmap", "fault", "munmap" };
	char *busy = map_area(BUSY_PAGES);
	uint64_t seed = 1;

	madvise(busy, BUSY_PAGES * PAGE, MADV_NOHUGEPAGE);
	signal(SIGUSR1, on_signal);
	signal(SIGTERM, on_signal);
	while (!stop) {
		uint64_t start_ns = now_ns();
		char *area = map_area(4);

		start_ns = count(MMAP, start_ns);
		__atomic_store_n(area, 1, __ATOMIC_RELAXED);
		start_ns = count(FAULT, start_ns);
		munmap(area, 4 * PAGE);
		count(MUNMAP, start_ns);
		for (int i = 0; i < TOUCHES_PER_CALL; i++) {
			seed = seed * 6364136223846793005ULL + 1;
			busy[(seed >> 32) % BUSY_PAGES * PAGE]++;
		}
	}
	for (int call = 0; call < CALLS; call++)
		printf("%s %lu %lu %lu %lu\n", names[call],
		       percentile(times[0][call], 0.5),
		       percentile(times[0][call], 0.999),
		       percentile(times[1][call], 0.5),
		       percentile(times[1][call], 0.999));
	return 0;
}
