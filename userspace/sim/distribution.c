// SPDX-License-Identifier: GPL-2.0
#include "distribution.h"

#define PRECISION 10

static size_t bucket_of(u64 value)
{
	u32 dropped = pmm_log2(value | 1U << PRECISION) - PRECISION;

	return ((size_t)dropped << PRECISION) + (value >> dropped);
}

static u64 least_in(size_t bucket)
{
	size_t dropped = pmm_max(bucket >> PRECISION, 1) - 1;

	return (u64)(bucket - (dropped << PRECISION)) << dropped;
}

void distribution_add(struct distribution *distribution, u64 value)
{
	size_t bucket = bucket_of(value);

	RESERVE(distribution->buckets, distribution->capacity, bucket + 1);
	distribution->buckets[bucket]++;
	distribution->count++;
	distribution->sum += (double)value;
}

void distribution_destroy(struct distribution *distribution)
{
	free(distribution->buckets);
}

u64 distribution_percentile(const struct distribution *distribution,
			    u32 percent)
{
	u64 wanted = pmm_max((distribution->count * percent + 99) / 100, 1);
	u64 seen = 0;

	for (size_t i = 0; i < distribution->capacity; i++) {
		seen += distribution->buckets[i];
		if (seen >= wanted)
			return least_in(i);
	}
	return 0;
}

u64 distribution_up_to(const struct distribution *distribution, u64 value)
{
	size_t end = pmm_min(bucket_of(value) + 1, distribution->capacity);
	u64 count = 0;

	for (size_t i = 0; i < end; i++)
		count += distribution->buckets[i];
	return count;
}
