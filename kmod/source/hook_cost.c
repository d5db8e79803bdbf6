// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/clock.h>

#include "../core/base.h"
#include "hook_cost.h"

#define BATCH_CALLS 64
#define BATCHES 8
/* No handler takes longer; the rest was an interrupt's or a hypervisor's. */
#define MAX_HANDLER_NS 50000

DEFINE_PER_CPU(struct pmm_hook_counts, pmm_hook_counts);

/* What BATCH_CALLS calls take that pass, and a look at the clock; under no lock. */
static u64 batch_ns, clock_ns;

u64 pmm_hook_cost_begin(void)
{
	preempt_disable();
	return local_clock();
}

static u64 time_since(u64 began_ns)
{
	u64 spent_ns = local_clock() - began_ns;

	preempt_enable();
	return spent_ns;
}

void pmm_hook_cost_end(u64 began_ns)
{
	u64 spent_ns = pmm_excess(time_since(began_ns), READ_ONCE(clock_ns));

	pmm_hook_cost_add(pmm_min(spent_ns, MAX_HANDLER_NS) *
			  PMM_HANDLERS_PER_TIMING);
}

noinline void pmm_hook_cost_dummy(void)
{
	barrier();
}

static u64 quickest_batch(u32 calls)
{
	void (*dummy)(void) = pmm_hook_cost_dummy;
	u64 least_ns = U64_MAX;

	/* Or else the compiler might call a copy, which has no hook. */
	OPTIMIZER_HIDE_VAR(dummy);
	for (u32 batch = 0; batch < BATCHES; batch++) {
		u64 began_ns = pmm_hook_cost_begin();

		for (u32 i = 0; i < calls; i++)
			dummy();
		least_ns = pmm_min(least_ns, time_since(began_ns));
	}
	return least_ns;
}

void pmm_hook_cost_calibrate(void)
{
	WRITE_ONCE(clock_ns, quickest_batch(0));
	WRITE_ONCE(batch_ns, pmm_excess(quickest_batch(BATCH_CALLS), clock_ns));
}

u64 pmm_hook_cost_take(void)
{
	static u64 taken_calls, taken_ns;
	u64 calls = 0, handler_ns = 0, cost_ns;
	int cpu;

	for_each_possible_cpu(cpu) {
		const struct pmm_hook_counts *counts =
			per_cpu_ptr(&pmm_hook_counts, cpu);

		calls += READ_ONCE(counts->passed) + READ_ONCE(counts->handled);
		handler_ns += READ_ONCE(counts->handler_ns);
	}
	cost_ns = pmm_scale(calls - taken_calls, READ_ONCE(batch_ns),
			    BATCH_CALLS) +
		  handler_ns - taken_ns;
	taken_calls = calls;
	taken_ns = handler_ns;
	return cost_ns;
}
