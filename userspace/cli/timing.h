/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_CLI_TIMING_H
#define PATHMM_CLI_TIMING_H

#include <stdint.h>
#include <time.h>

#include "clock.h"

static inline double timing_now_ns(void)
{
	return (double)monotonic_ns();
}

static inline struct timespec timing_span(double ns)
{
	return (struct timespec){ .tv_sec = (int64_t)ns / 1000000000,
				  .tv_nsec = (int64_t)ns % 1000000000 };
}

static inline void timing_sleep(double ns)
{
	struct timespec span = timing_span(ns);

	nanosleep(&span, NULL);
}

#endif
