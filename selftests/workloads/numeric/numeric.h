/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NUMERIC_H
#define NUMERIC_H

#include <math.h>

#include "core/base.h"

/**
 * struct kernel - a computation that can check its own result
 * @name: as on the command line
 * @start: allocates about so many bytes and fills them
 * @round: one sweep, iteration, transform or the like
 * @is_right: judges the data after the last round; not traced
 */
struct kernel {
	const char *name;
	void (*start)(size_t bytes);
	void (*round)(void);
	bool (*is_right)(void);
};

extern const struct kernel sor, fft, lu, cg, sort, search;

/* Zeroes, in a mapping of their own. */
void *new_array(size_t count, size_t size);

extern bool tracing;
void trace_access(const void *address);

/* An array element, to read or to write. */
#define AT(element) (*(typeof(&(element)))noted(&(element)))

static inline void *noted(const void *address)
{
	if (__builtin_expect(tracing, 0))
		trace_access(address);
	return (void *)address;
}

/* From 0 to 1, and the same on every run. */
static inline double noise(u64 seed)
{
	return (double)(pmm_mix(seed + 1) >> 11) / (1ULL << 53);
}

#endif
