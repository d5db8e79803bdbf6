/* SPDX-License-Identifier: GPL-2.0 */
/* All that observes one cgroup, and how the hooks find it. */
#ifndef PATHMM_SOURCE_H
#define PATHMM_SOURCE_H

#include "../core/options.h"
#include "file_log.h"
#include "peak.h"
#include "space.h"

/**
 * struct pmm_prompt - counter overflows in the cgroup; under no lock
 * @overflows: since attach
 * @after_ns: from when one prompts a scan; the owner's to set
 * @raised: one has done so; the owner's to clear
 */
struct pmm_prompt {
	atomic64_t overflows;
	u64 after_ns;
	bool raised;
};

/**
 * struct pmm_source - one attached subtree
 * @by_cgroup: in the table behind pmm_source_of(), which is read under RCU
 * @options: constant
 * @paused: system calls are not logged; read without a lock
 * @sample_limit: growth past so many samples halves the rate at once
 * @samples: see there
 * @spaces: see there
 * @file_log: see there
 * @prompt: see there
 * @peak: see there
 */
struct pmm_source {
	struct hlist_node by_cgroup;
	const struct pmm_options *options;
	bool paused;
	u64 sample_limit;
	struct pmm_samples samples;
	struct pmm_spaces spaces;
	struct pmm_file_log file_log;
	struct pmm_prompt prompt;
	struct pmm_peak peak;
};

/**
 * struct pmm_alarms - how the hooks call the owner of the sources
 * @wake: a queue is filling, or a prompt was raised; from any context, NMI too
 * @reap: some cgroup has been removed; from any context but NMI
 */
struct pmm_alarms {
	void (*wake)(void);
	void (*reap)(void);
};

/* Set before the first source is listed. */
extern struct pmm_alarms pmm_alarms;

/* On zeroed memory. After a failure, too, pmm_source_exit() cleans up. */
int pmm_source_init(struct pmm_source *source, struct cgroup *cgroup,
		    const struct pmm_options *options,
		    const struct pmm_sink *sink, u32 shift);
void pmm_source_exit(struct pmm_source *source);
size_t pmm_source_bytes(const struct pmm_source *source);

/* A grace period must pass between unlist and exit. */
void pmm_source_list(struct pmm_source *source);
void pmm_source_unlist(struct pmm_source *source);

/* The source of @cgroup or of an ancestor. Under RCU; NMI-safe. */
struct pmm_source *pmm_source_above(struct cgroup *cgroup);

/* The same for @task's cgroup. */
struct pmm_source *pmm_source_of(struct task_struct *task);

/* The same for the caller, but not in an NMI. It remembers an answer of NULL. */
struct pmm_source *pmm_source_of_caller(void);

/*
 * The serial number of the last cgroup that had no source on this CPU, or the
 * root's 0. Written only by that CPU, with interrupts off.
 */
DECLARE_PER_CPU(u64, pmm_outsider);

/* Whether the caller is known to have no source. Any CPU's memory will do. */
static __always_inline bool pmm_caller_is_outsider(void)
{
	u64 serial;

	/* Disabled preemption is a read-side section, and a cheaper one. */
	preempt_disable_notrace();
	serial = rcu_dereference_sched(current->cgroups)
			 ->dfl_cgrp->self.serial_nr;
	preempt_enable_notrace();
	return serial == raw_cpu_read(pmm_outsider);
}

/* The most samples that the bounds on its memory allow, with room to spare. */
u64 pmm_source_room(const struct pmm_source *source);

/* After a fall in @shift, the new samples are in place when no space is behind. */
void pmm_source_set_shift(struct pmm_source *source, u32 shift);

/* Hands the sink the system calls that are queued. */
void pmm_source_replay(struct pmm_source *source);

/*
 * A pass checks every slow probe once, and sweeps where mappings have changed.
 * It goes on until about @until_ns, and returns true when it is complete.
 */
void pmm_source_begin_pass(struct pmm_source *source);
bool pmm_source_pass(struct pmm_source *source, u32 fast_shift, u64 until_ns);

#endif
