/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Takes the accessed bits at the probes, and hands the references to the sink.
 * A probe is fast if its page's level is @fast_shift or more, and else slow.
 */
#ifndef PATHMM_SCAN_H
#define PATHMM_SCAN_H

#include "pagetable.h"

/**
 * struct pmm_scan - one scan of the fast probes
 * @fast_shift: see above
 * @thorough: leave no bit for later, however idle or hot its page
 * @busy: the last scan found something, so that idleness counts
 */
struct pmm_scan {
	u32 fast_shift;
	bool thorough;
	bool busy;
};

void pmm_scan_fast(struct pmm_spaces *spaces, const struct pmm_scan *scan);

/* Checks the slow probes of the block at &pmm_space.cursor, and moves that on. */
enum pmm_step pmm_scan_step(struct pmm_walk *walk, u32 fast_shift);

/* The space's mmap lock could not be had, @times in a row. */
void pmm_scan_locked_out(struct pmm_space *space, u32 times);

#endif
