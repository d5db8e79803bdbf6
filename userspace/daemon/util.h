/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_DAEMON_UTIL_H
#define PATHMM_DAEMON_UTIL_H

#include <stdint.h>
#include <time.h>

#include "clock.h"

#define KIB (UINT64_C(1) << 10)
#define MIB (UINT64_C(1) << 20)
#define UNLIMITED UINT64_MAX

#define NS_PER_MS UINT64_C(1000000)
#define NS_PER_S UINT64_C(1000000000)

#define COUNT_OF(array) (sizeof(array) / sizeof(*(array)))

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

static inline void sleep_ms(long ms)
{
	nanosleep(&(struct timespec){ ms / 1000, ms % 1000 * 1000000 }, NULL);
}

#endif
