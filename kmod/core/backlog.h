/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The memory that a writer needs in order not to wait.
 *
 * Linux puts a writer to sleep once 15% of the cache that its limit allows is dirty. It does
 * that by a guess at the disk's speed, however fast the disk and however slow the writer: the
 * disk is started for a cgroup only then, or every five seconds. No page is read back, so a
 * curve of reuse shows nothing of this.
 *
 * The backlog is what the cgroup has written in the last five seconds, if so much is dirty.
 * A write needs the room of which its backlog is 15%, and counts in the upper bound as a miss
 * at that depth.
 */
#ifndef PATHMM_CORE_BACKLOG_H
#define PATHMM_CORE_BACKLOG_H

#include "curve.h"

/* Eight for each doubling of the room, up to 2^32 pages. */
#define PMM_BACKLOG_BINS 240
/* The default vm.dirty_writeback_centisecs, and the second that has begun. */
#define PMM_BACKLOG_SECONDS 6

/**
 * struct pmm_backlog - all zero is an empty one
 * @second: that of the last write
 * @recent: pages written in it and in each second before, by second modulo their number
 * @written: pages, by their room
 */
struct pmm_backlog {
	u64 second;
	u32 recent[PMM_BACKLOG_SECONDS];
	u32 written[PMM_BACKLOG_BINS];
};

/* @dirty is all that the machine has dirty before this write. */
void pmm_backlog_write(struct pmm_backlog *backlog, u64 second, u64 pages,
		       u64 dirty);

/*
 * Adds @written to @curve, for a workload with so many @uncached pages beside its cache.
 * Returns the greatest room.
 */
u64 pmm_backlog_count(const u32 written[PMM_BACKLOG_BINS], u64 uncached,
		      struct pmm_curve *curve);

#endif
