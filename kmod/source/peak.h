/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The most that a subtree has held. Memory grows by being charged, so it is never
 * above a reading plus all that was charged since that reading began. Each charge
 * raises the peak to that sum, which is as close as the reading is recent.
 */
#ifndef PATHMM_PEAK_H
#define PATHMM_PEAK_H

#include <linux/atomic.h>

#include "usage.h"

/**
 * struct pmm_peak - in pages; under no lock
 * @anon: the most of &pmm_reading.anon since it was last taken
 * @uncached: the same for &pmm_reading.uncached
 * @charged: all that was ever about to be charged
 * @anon_base: a reading less @charged at its start. Any reading gives a bound, so
 *	of two that race, either may win.
 * @uncached_base: the same
 * @lists: as in the last reading
 * @due: the value of @charged at which the next is due
 */
struct pmm_peak {
	atomic64_t anon;
	atomic64_t uncached;
	atomic64_t charged;
	s64 anon_base;
	s64 uncached_base;
	u32 lists;
	s64 due;
};

/*
 * So many @pages are about to be charged. Under RCU, in any context. Returns true
 * if a reading is due that is too long to take here.
 */
bool pmm_peak_charge(struct pmm_peak *peak, struct cgroup *cgroup, long pages);

/* That reading has been asked for. */
void pmm_peak_postpone(struct pmm_peak *peak);

/* Takes one, however large the subtree is. */
void pmm_peak_read(struct pmm_peak *peak, struct cgroup *cgroup);

/* Yields the peaks up to @now, and begins again from there. */
void pmm_peak_take(struct pmm_peak *peak, const struct pmm_memory_use *now,
		   u64 *anon, u64 *uncached);

#endif
