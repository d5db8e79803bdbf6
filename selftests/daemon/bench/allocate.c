// SPDX-License-Identifier: GPL-2.0
/* The CPU time of one allocation over 1,000 curves, for each goal. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "allocate/allocate.h"
#include "base/numbers.h"

#define TENANTS 1000
#define POINTS 256
#define RUNS 21

static struct alloc_point curves[TENANTS][POINTS];
static struct alloc_claim claims[TENANTS];

/* Lines, cliffs and long tails from 16 MiB to 4 GiB. Returns the footprint. */
static uint64_t make_claim(size_t tenant)
{
	uint64_t footprint = (uint64_t)(exp2(8 * drand48()) * 16 * MIB);
	double height = exp2(8 * drand48() - 3);

	for (size_t i = 0; i < POINTS; i++) {
		double x = (double)(i + 1) / POINTS;
		const double shapes[] = { 1 - x, x < 1, -log(x) / log(POINTS) };

		curves[tenant][i] =
			(struct alloc_point){ footprint / POINTS * (i + 1),
					      height * shapes[tenant % 3] };
	}
	claims[tenant] = (struct alloc_claim){ .points = curves[tenant],
					       .nr_points = POINTS,
					       .min = 8 * MIB,
					       .max = UNLIMITED,
					       .used = footprint / 2,
					       .previous = footprint / 2,
					       .weight = 1 };
	return footprint;
}

static double cpu_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
	return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

static int ascending(const void *left, const void *right)
{
	const double *a = left, *b = right;

	return (*a > *b) - (*a < *b);
}

static double mean_speed(void)
{
	double sum = 0;

	for (size_t i = 0; i < TENANTS; i++)
		sum += 1 / (1 + alloc_stall(&claims[i], claims[i].size));
	return sum / TENANTS;
}

int main(void)
{
	static const char *const goals[] = { [ALLOC_THROUGHPUT] = "throughput",
					     [ALLOC_FAIR] = "fair",
					     [ALLOC_RIGHTSIZE] = "rightsize",
					     [ALLOC_GREEDY] = "greedy" };
	struct alloc_request request = { .target = 0.01, .hysteresis = 0.15 };

	for (size_t i = 0; i < TENANTS; i++)
		request.budget += make_claim(i) / 2;
	printf("%d curves of %d points; CPU ms, median (range) of %d runs\n",
	       TENANTS, POINTS, RUNS);
	for (request.goal = 0; request.goal < ARRAY_SIZE(goals);
	     request.goal++) {
		double times[RUNS];

		for (size_t run = 0; run < RUNS; run++) {
			double start = cpu_ms();

			if (allocate(&request, claims, TENANTS))
				return EXIT_FAILURE;
			times[run] = cpu_ms() - start;
		}
		qsort(times, RUNS, sizeof(*times), ascending);
		printf("%-10s %6.2f (%.2f to %.2f)  predicted mean speed %.3f\n",
		       goals[request.goal], times[RUNS / 2], times[0],
		       times[RUNS - 1], mean_speed());
	}
	return EXIT_SUCCESS;
}
