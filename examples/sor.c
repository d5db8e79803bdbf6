// SPDX-License-Identifier: GPL-2.0
/*
 * Relaxes a matrix, and tells the pager about it. Without a pager that offers
 * sor_policy.so it runs all the same.
 *
 *	cc -O2 sor.c -lpathmm -o sor
 *
 * Its arguments are the size in MiB and the number of sweeps.
 */
#include <pathmm_hints.h>
#include <stdlib.h>
#include <time.h>

/* Two pages of 4 KiB. */
#define COLUMNS 1024

static double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

/* Moves each cell past the mean of its four neighbours. */
static void sweep(double (*cell)[COLUMNS], long rows)
{
	for (long r = 1; r < rows - 1; r++)
		for (long c = 1; c < COLUMNS - 1; c++)
			cell[r][c] += 1.5 * ((cell[r - 1][c] + cell[r + 1][c] +
					      cell[r][c - 1] + cell[r][c + 1]) /
						     4 -
					     cell[r][c]);
}

static void give_hints(const void *matrix, size_t bytes)
{
	char size[PATHMM_SIZE_TEXT];
	uint64_t allowance;

	if (pathmm_name_region(matrix, bytes, "matrix") ||
	    pathmm_set_region_policy("matrix", "sor_policy:row=2"))
		fprintf(stderr, "sor: %s\n", pathmm_error());
	if (!pathmm_allowance(&allowance) && allowance < bytes)
		printf("only %s fit in memory\n",
		       pathmm_format_size(allowance, size));
}

int main(int argc, char **argv)
{
	long rows = argc == 3 ? strtol(argv[1], NULL, 10) * 128 : 0;
	double(*cell)[COLUMNS] = rows > 0 ? calloc(rows, sizeof(*cell)) : NULL;
	long wrong = 0;

	if (!cell) {
		fprintf(stderr, "usage: sor MEBIBYTES SWEEPS\n");
		return 2;
	}
	setlinebuf(stdout);
	give_hints(cell, rows * sizeof(*cell));
	/* A plane is a solution already, so any change means lost data. */
	for (long i = 0; i < rows * COLUMNS; i++)
		cell[i / COLUMNS][i % COLUMNS] = i;
	for (long i = 0; i < strtol(argv[2], NULL, 10); i++) {
		double start = seconds();

		pathmm_announce_phase("sweep");
		sweep(cell, rows);
		printf("sweep %ld: %.2f s\n", i + 1, seconds() - start);
	}
	for (long i = 0; i < rows * COLUMNS; i++)
		wrong += cell[i / COLUMNS][i % COLUMNS] != i;
	printf("%ld cells are wrong\n", wrong);
	free(cell);
	return wrong != 0;
}
