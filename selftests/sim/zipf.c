// SPDX-License-Identifier: GPL-2.0
/* Writes Zipf references (exponent 1) to scattered page numbers. */
#include <endian.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base.h"

/* The first rank whose running weight reaches @share of the whole. */
static size_t rank_at(const double *weights, size_t pages, double share)
{
	size_t low = 0, high = pages - 1;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (weights[middle] < share * weights[pages - 1])
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

int main(int argc, char **argv)
{
	size_t count, pages;
	double *weights;
	FILE *oracle;

	if (argc != 4)
		errx(2, "usage: zipf REFERENCES PAGES ORACLE_FILE >TEXT_FILE");
	count = strtoull(argv[1], NULL, 10);
	pages = pmm_max(strtoull(argv[2], NULL, 10), 1);
	weights = calloc(pages, sizeof(*weights));
	oracle = fopen(argv[3], "w");
	if (!weights || !oracle)
		err(1, "%s", argv[3]);
	for (size_t i = 0; i < pages; i++)
		weights[i] = (i ? weights[i - 1] : 0) + 1.0 / (i + 1);
	for (size_t i = 0; i < count; i++) {
		double share = (double)(pmm_mix(i + 1) >> 11) / (1ULL << 53);
		/* An odd factor keeps them distinct. */
		u32 page = (rank_at(weights, pages, share) + 1) * 2654435761U;
		/* The last two words say that the next access is unknown. */
		u32 record[] = { 0, htole32(page), 0, htole32(1), ~0U, ~0U };

		fwrite_unlocked(record, sizeof(record), 1, oracle);
		printf("%u\n", page);
	}
	free(weights);
	if (fclose(oracle) || fflush(stdout))
		err(1, "cannot write");
	return 0;
}
