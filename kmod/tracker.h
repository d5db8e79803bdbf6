/* SPDX-License-Identifier: GPL-2.0 */
/* Everything that the module knows about one attached cgroup. */
#ifndef PATHMM_TRACKER_H
#define PATHMM_TRACKER_H

#include <linux/mutex.h>

#include "compat.h"
#include "core/burst.h"
#include "core/options.h"
#include "core/path.h"
#include "file_log.h"
#include "files.h"
#include "pages.h"
#include "space.h"
#include "usage.h"

/*
 * Guards the list of trackers, everything in a tracker that names no other
 * rule, and the scratch memory of the scanning code. The sampler holds it
 * while it works; readers, while they copy. No path of a workload takes it,
 * and under it an mmap lock is only ever tried, so no workload waits for it
 * and none can keep it held.
 */
extern struct mutex pmm_lock;

/* Changed under both pmm_lock and the control lock; may be read under RCU. */
extern struct list_head pmm_trackers;
extern unsigned int pmm_nr_trackers;

/* Marks in the stack: first each epoch's start, then these. */
enum {
	PMM_MARK_SCAN = PMM_MAX_EPOCHS,
	PMM_MARK_LAST_SCAN
};

enum pmm_state {
	PMM_RUNNING,
	PMM_IDLE,
	PMM_PAUSED
};

/**
 * struct pmm_pace - when a tracker is served, and what that costs
 * @due_ns: the next scan
 * @scanned_ns: the last scan
 * @busy_ns: when it last showed a sign of life
 * @polled_ns: when its CPU time was last read, for want of other signs
 * @polled_cpu_ns: that CPU time
 * @sweep_credit_ns: CPU time that sweeps may spend; negative after overspending
 * @spent_ns: CPU time since attach
 * @recent_ns: the same since the budget was last shared out
 * @recent_sweep_ns: the part of that which went on sweeps
 * @spent_ppm: running mean of its share of a CPU
 * @sweep_ppm: the same for sweeps
 * @scans: since attach
 * @overflow_scans: those that an overflow prompted
 * @busy_cpus: CPUs that the cgroup kept busy in the last epoch
 * @displacing: the last scan took its CPU from one of its threads
 * @paging: one of its spaces was, at the last scan
 * @found_work: the last scan found a reference
 */
struct pmm_pace {
	u64 due_ns;
	u64 scanned_ns;
	u64 busy_ns;
	u64 polled_ns;
	u64 polled_cpu_ns;
	s64 sweep_credit_ns;
	u64 spent_ns;
	u64 recent_ns;
	u64 recent_sweep_ns;
	u64 spent_ppm;
	u64 sweep_ppm;
	u64 scans;
	u64 overflow_scans;
	u32 busy_cpus;
	bool displacing;
	bool paging;
	bool found_work;
};

/**
 * struct pmm_tally - references that one scan has logged, unscaled
 * @ordered: from system calls, whose order is known
 * @unordered: from accessed bits
 * @repeated: those of the latter whose page the scan before found too
 */
struct pmm_tally {
	u64 ordered;
	u64 unordered;
	u64 repeated;
};

/**
 * struct pmm_tracker - one attached subtree
 * @link: in pmm_trackers
 * @by_cgroup: in the table behind pmm_tracker_of(), under the same rule
 * @cgroup: a counted reference; constant
 * @options: constant
 * @salt: samples anonymous pages; constant
 * @max_pages: the rate is halved beyond this many samples; constant
 * @directory: in debugfs; under the control lock
 * @state: may be read without a lock
 * @overflows: of the counter while this cgroup ran; atomic
 * @prompt_after_ns: from when an overflow prompts a scan; read without a lock
 * @prompted: an overflow has done so; set without a lock
 * @file_log: reads and writes not yet logged; has its own lock
 * @spaces: its address spaces
 * @nr_spaces: their number
 * @nr_blocks: their blocks
 * @nr_probes: their probes
 * @nr_behind: those that are &pmm_space.behind
 * @probe_shift: the rate at which probes are placed; the stack adopts it once
 *	every space has been swept. May be read without a lock.
 * @growth_limit: growth past this many samples halves the rate at once
 * @known_pages: what the samples stood for when the governor last decided
 * @arming: the first sweep is clearing stale bits: nothing is logged
 * @uncounted: the next scan spans a pause: it orders pages but counts nothing
 * @pages: sampled pages
 * @files: their files
 * @path: PAB, filter and PAL, scaled to the sampling rate
 * @path_memory: their entries
 * @stack: the LRU stack
 * @streamed: its pages that one read or write has used, and nothing since
 * @last_streamed: the number of the latest of those
 * @history: the curves
 * @counted_ns: the time up to which @history has been credited
 * @counted_cpu: the cgroup's CPU time then
 * @watch: lifetimes and regions
 * @tally: of this scan's references
 * @memory: as of the last time that the governor decided
 * @burst: the cycle, when scans come in bursts
 * @governor: chooses tick and rate
 * @pace: see there
 * @trace: the open trace file, or NULL
 */
struct pmm_tracker {
	struct list_head link;
	struct hlist_node by_cgroup;
	struct cgroup *cgroup;
	struct pmm_options options;
	u64 salt;
	u32 max_pages;
	struct dentry *directory;

	enum pmm_state state;
	atomic64_t overflows;
	u64 prompt_after_ns;
	bool prompted;
	struct pmm_file_log file_log;

	struct list_head spaces;
	u32 nr_spaces;
	u32 nr_blocks;
	u32 nr_probes;
	u32 nr_behind;
	u32 probe_shift;
	u32 growth_limit;
	u64 known_pages;
	bool arming;
	bool uncounted;

	struct pmm_pages pages;
	struct pmm_files files;
	struct pmm_path path;
	u64 *path_memory;
	struct pmm_stack stack;
	struct pmm_stack streamed;
	u32 last_streamed;
	struct pmm_history history;
	u64 counted_ns;
	struct pmm_cpu_time counted_cpu;
	struct pmm_watch *watch;
	struct pmm_tally tally;
	struct pmm_memory_use memory;
	struct pmm_burst burst;

	struct pmm_governor governor;
	struct pmm_pace pace;
	struct pmm_trace *trace;
};

/* Takes over the reference to @cgroup, unless it returns NULL. */
struct pmm_tracker *pmm_tracker_create(struct cgroup *cgroup,
				       const struct pmm_options *options);
void pmm_tracker_destroy(struct pmm_tracker *tracker);

/* Under pmm_lock. A grace period must pass between unlist and destroy. */
void pmm_tracker_list(struct pmm_tracker *tracker);
void pmm_tracker_unlist(struct pmm_tracker *tracker);

/* The tracker of @task's cgroup or of an ancestor. Under RCU; NMI-safe. */
struct pmm_tracker *pmm_tracker_of(struct task_struct *task);

/* Credits the open epoch with the time up to @now_ns, and closes it if due. */
void pmm_tracker_count_time(struct pmm_tracker *tracker, u64 now_ns);

/* Replaces stack and subset by empty ones, whose memory is at ->stack.used. */
bool pmm_tracker_new_stack(struct pmm_tracker *tracker, u32 slots, u32 shift);

size_t pmm_tracker_bytes(const struct pmm_tracker *tracker);

/* The place in the stack where the window begins. */
u32 pmm_tracker_window_start(const struct pmm_tracker *tracker);

/* Pages touched within the window. */
u64 pmm_tracker_active(const struct pmm_tracker *tracker);

/* What the sweeps of all of its address spaces passed over. */
struct pmm_skipped pmm_tracker_skipped(const struct pmm_tracker *tracker);

/* Whether @folio is charged outside the subtree and is to be left out. */
bool pmm_tracker_skips(const struct pmm_tracker *tracker, struct folio *folio);

/* Whether this scan sees references in good order, and counts them all. */
static inline bool pmm_tracker_counting(const struct pmm_tracker *tracker)
{
	if (tracker->burst.phase == PMM_BURST_OFF)
		return !tracker->uncounted;
	return tracker->burst.phase == PMM_BURST_MEASURE;
}

/* Counts @samples as lost. */
static inline void pmm_tracker_drop(struct pmm_tracker *tracker, u64 samples)
{
	pmm_history_open(&tracker->history)->totals.dropped +=
		samples << tracker->stack.shift;
}

#endif
