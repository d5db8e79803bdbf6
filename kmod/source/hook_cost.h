/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the function hooks cost the processes that run them, on the whole machine.
 * A clock would cost more than a call does, so calls are counted, and few are timed.
 */
#ifndef PATHMM_HOOK_COST_H
#define PATHMM_HOOK_COST_H

#include <linux/percpu.h>

/* A prime, so that a loop of several calls has each of them timed in turn. */
#define PMM_HANDLERS_PER_TIMING 61

/**
 * struct pmm_hook_counts - since the module was loaded; under no lock
 * @passed: calls of hooked functions that were let pass at once
 * @handled: the others
 * @handler_ns: the time that those took beyond one that passes
 */
struct pmm_hook_counts {
	u64 passed;
	u64 handled;
	u64 handler_ns;
};

DECLARE_PER_CPU(struct pmm_hook_counts, pmm_hook_counts);

static __always_inline void pmm_hook_cost_count_passed(void)
{
	this_cpu_inc(pmm_hook_counts.passed);
}

/* Returns true if the call is one to time. */
static inline bool pmm_hook_cost_count_handled(void)
{
	return !(this_cpu_inc_return(pmm_hook_counts.handled) %
		 PMM_HANDLERS_PER_TIMING);
}

/* Around such a one, which is then not preempted. */
u64 pmm_hook_cost_begin(void);
void pmm_hook_cost_end(u64 began_ns);

/* For work that a hook has handed on. */
static inline void pmm_hook_cost_add(u64 spent_ns)
{
	this_cpu_add(pmm_hook_counts.handler_ns, spent_ns);
}

/* Does nothing. Once it is hooked, pmm_hook_cost_calibrate() times a call that passes. */
void pmm_hook_cost_dummy(void);
void pmm_hook_cost_calibrate(void);

/* The CPU time since the last call. For one caller only. */
u64 pmm_hook_cost_take(void);

#endif
