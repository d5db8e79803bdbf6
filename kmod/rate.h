/* SPDX-License-Identifier: GPL-2.0 */
/* Changes a tracker's sampling rate. Under pmm_lock, and no mmap lock. */
#ifndef PATHMM_RATE_H
#define PATHMM_RATE_H

#include "tracker.h"

/* Chooses the first rate, before anything is allocated. */
void pmm_rate_init(struct pmm_tracker *tracker);

/* Halves the rate until the samples and their memory are within bounds. */
void pmm_rate_enforce_caps(struct pmm_tracker *tracker);

/* Lowers the rate for so many new pages, before a sweep has paid for them. */
void pmm_rate_expect(struct pmm_tracker *tracker, u64 pages);

/* Lets the governor decide, and fits the PAB and the filter to the result. */
void pmm_rate_govern(struct pmm_tracker *tracker);

/* Lets the stack use a higher rate, once its probes are all in place. */
void pmm_rate_settle(struct pmm_tracker *tracker);

/* The rate that the cap on samples would allow. */
u32 pmm_rate_wanted_shift(const struct pmm_tracker *tracker);

#endif
