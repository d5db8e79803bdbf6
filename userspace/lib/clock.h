/* SPDX-License-Identifier: GPL-2.0 */
/* For the library and the programs; not installed. */
#ifndef PATHMM_CLOCK_H
#define PATHMM_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline uint64_t clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * UINT64_C(1000000000) + now.tv_nsec;
}

/* The clock of the module's and the BPF program's timestamps. */
static inline uint64_t monotonic_ns(void)
{
	return clock_ns(CLOCK_MONOTONIC);
}

#endif
