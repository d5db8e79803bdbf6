/* SPDX-License-Identifier: GPL-2.0 */
/* Units, and arithmetic that does not wrap. */
#ifndef PATHMM_BASE_NUMBERS_H
#define PATHMM_BASE_NUMBERS_H

#include <stdint.h>

#define KIB (UINT64_C(1) << 10)
#define MIB (UINT64_C(1) << 20)
#define UNLIMITED UINT64_MAX

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

/* @low wins if the bounds cross. */
static inline uint64_t clamp_u64(uint64_t value, uint64_t low, uint64_t high)
{
	return max_u64(min_u64(value, high), low);
}

/* By how much @a exceeds @b, or 0. */
static inline uint64_t excess(uint64_t a, uint64_t b)
{
	return a > b ? a - b : 0;
}

static inline uint64_t add_capped(uint64_t a, uint64_t b)
{
	return a + min_u64(b, UNLIMITED - a);
}

/* For qsort(). */
static inline int order_of(uint64_t a, uint64_t b)
{
	return (a > b) - (a < b);
}

#endif
