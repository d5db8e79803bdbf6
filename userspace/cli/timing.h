/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_CLI_TIMING_H
#define PATHMM_CLI_TIMING_H

#include <stdint.h>
#include <time.h>

static inline double timing_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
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
