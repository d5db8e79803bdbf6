/* SPDX-License-Identifier: GPL-2.0 */
/* One attached cgroup: a source, and the two tiers that are its sink. */
#ifndef PATHMM_TRACKER_H
#define PATHMM_TRACKER_H

#include "../core/estimator.h"
#include "../source/source.h"
#include "budget.h"
#include "fast.h"
#include "lock.h"

/* Changed under both pmm_lock and the control lock. */
extern struct list_head pmm_trackers;
extern unsigned int pmm_nr_trackers;

enum pmm_state {
	PMM_RUNNING,
	PMM_IDLE,
	PMM_PAUSED
};

/**
 * struct pmm_pace - when a tracker is served; written by turn.c alone
 * @state: see there
 * @due_ns: its next turn
 * @busy_ns: when it last showed a sign of life
 * @scanned_cpu_ns: the cgroup's CPU time at the last scan that read it
 * @scans: since attach
 * @overflow_scans: those that an overflow prompted
 * @passing: the slow tier's pass is under way
 * @found_work: the last scan found a reference
 */
struct pmm_pace {
	enum pmm_state state;
	u64 due_ns;
	u64 busy_ns;
	u64 scanned_cpu_ns;
	u64 scans;
	u64 overflow_scans;
	bool passing;
	bool found_work;
};

/**
 * struct pmm_books - as of the last round's end; written by round.c alone
 * @ended_ns: that time
 * @aged_ns: when PMM_PAGE_WAS_SMALL was last counted down
 * @cpu: the cgroup's CPU time
 * @anon: its anonymous, shmem and locked pages
 * @round_anon: the most of those in the round
 * @peak_anon: the most since attach
 * @peak_uncached: the same for all but the cache
 * @huge: pages that share an accessed bit
 * @split: parts of huge pages that have a bit each
 * @borrowed: pages in the stack, streams aside, that another cgroup is charged for
 * @loans: all that it may use and others pay for: of the cache, and of shmem
 * @peak_borrowed_shmem: the most of the latter since attach
 * @write_room: see core/backlog.h
 * @lazy: pages given back with MADV_FREE, and not written since
 * @earlier_peak: the most, cache included, that it can have held before the attach
 * @uncounted: the open round spans a pause: it orders pages but counts nothing
 */
struct pmm_books {
	u64 ended_ns;
	u64 aged_ns;
	struct pmm_cpu_time cpu;
	u64 anon;
	u64 round_anon;
	u64 peak_anon;
	u64 peak_uncached;
	u64 huge;
	u64 split;
	u64 borrowed;
	u64 loans[2];
	u64 peak_borrowed_shmem;
	u64 write_room;
	u64 lazy;
	u64 earlier_peak;
	bool uncounted;
};

/**
 * struct pmm_tracker - its parts know nothing of it, nor of one another's state
 * @link: in pmm_trackers
 * @options: constant
 * @directory: in debugfs; under the control lock
 * @source: holds a counted reference to the cgroup
 * @sink: where that sends its references; constant
 * @last_streamed: the page that a system call touched last
 * @fast: see there
 * @estimator: see there
 * @account: see there
 * @pace: see there
 * @books: see there
 * @epochs: the estimator's
 */
struct pmm_tracker {
	struct list_head link;
	struct pmm_options options;
	struct dentry *directory;
	struct pmm_source source;
	struct pmm_sink sink;
	u32 last_streamed;
	struct pmm_fast fast;
	struct pmm_estimator estimator;
	struct pmm_account account;
	struct pmm_pace pace;
	struct pmm_books books;
	struct pmm_curve epochs[];
};

static inline struct cgroup *pmm_cgroup_of(const struct pmm_tracker *tracker)
{
	return tracker->source.samples.cgroup;
}

/* Returns NULL for want of memory. */
struct pmm_tracker *pmm_tracker_create(struct cgroup *cgroup,
				       const struct pmm_options *options);
void pmm_tracker_destroy(struct pmm_tracker *tracker);

/* Under pmm_lock. A grace period must pass between unlist and destroy. */
void pmm_tracker_list(struct pmm_tracker *tracker);
void pmm_tracker_unlist(struct pmm_tracker *tracker);

size_t pmm_tracker_bytes(const struct pmm_tracker *tracker);

#endif
