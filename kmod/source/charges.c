// SPDX-License-Identifier: GPL-2.0
/*
 * The hook is on f(struct page_counter *, unsigned long pages, ...), which is called
 * once for some 64 pages. The caller says nothing of whose they are: it may be a
 * softirq, or a kernel thread that works for another.
 */
#include <linux/irq_work.h>
#include <linux/workqueue.h>

#include "../compat.h"
#include "charges.h"
#include "hook_cost.h"

/**
 * struct errand - a reading that is too long for the hook; under no lock
 * @cgroup: whose, with a reference, or NULL; set by the hook, cleared by @work
 * @relay: queues @work, which a hook in an NMI or under a lock could not
 * @work: takes the reading
 *
 * It names no source, so a detach need not wait for it.
 */
struct errand {
	struct cgroup *cgroup;
	struct irq_work relay;
	struct work_struct work;
};

/* One for each CPU, so that a CPU whose worker is late holds up no other. */
static DEFINE_PER_CPU(struct errand, errands);

static void run_errand(struct work_struct *work)
{
	struct errand *errand = container_of(work, struct errand, work);
	struct cgroup *cgroup = xchg(&errand->cgroup, NULL);
	u64 began_ns = ktime_get_ns();
	struct pmm_source *source;

	rcu_read_lock();
	source = pmm_source_above(cgroup);
	if (source)
		pmm_peak_read(&source->peak, source->samples.cgroup);
	rcu_read_unlock();
	cgroup_put(cgroup);
	pmm_hook_cost_add(ktime_get_ns() - began_ns);
}

static void queue_errand(struct irq_work *relay)
{
	queue_work(system_highpri_wq,
		   &container_of(relay, struct errand, relay)->work);
}

/* If this CPU's errand is taken, the next charge asks again. */
static void ask_for_reading(struct pmm_source *source)
{
	struct errand *errand = raw_cpu_ptr(&errands);
	struct cgroup *cgroup = source->samples.cgroup;

	cgroup_get(cgroup);
	if (cmpxchg(&errand->cgroup, NULL, cgroup)) {
		/* Never the last: the source has one. */
		cgroup_put(cgroup);
		return;
	}
	pmm_peak_postpone(&source->peak);
	irq_work_queue(&errand->relay);
}

/*
 * Swap, hugetlb, device memory and cgroup v1 have counters too. Each kind forms a
 * tree of its own, so the root tells what a counter is part of.
 */
static bool counts_memory(const struct page_counter *counter)
{
	struct mem_cgroup *root = mem_cgroup_from_css(
		rcu_dereference(cgrp_dfl_root.cgrp.subsys[memory_cgrp_id]));

	while (counter->parent)
		counter = counter->parent;
	return root && counter == &root->memory;
}

struct pmm_source *pmm_source_of_charge(struct ftrace_regs *regs)
{
	struct page_counter *counter = (void *)pmm_argument(regs, 0);

	if (!counts_memory(counter))
		return NULL;
	return pmm_source_above(
		container_of(counter, struct mem_cgroup, memory)->css.cgroup);
}

/*
 * Near a limit, the kernel asks in vain for 64 pages before each one that it gets.
 * Above a limit it is refused too, but may be taking them by force.
 */
static bool is_in_vain(struct page_counter *counter, unsigned long pages)
{
	for (; counter; counter = counter->parent) {
		long room =
			READ_ONCE(counter->max) - page_counter_read(counter);

		if (room >= 0 && room < pages)
			return true;
	}
	return false;
}

void pmm_on_charge(struct pmm_source *source, struct ftrace_regs *regs)
{
	unsigned long pages = pmm_argument(regs, 1);

	if (!source || is_in_vain((void *)pmm_argument(regs, 0), pages))
		return;
	if (pmm_peak_charge(&source->peak, source->samples.cgroup, pages))
		ask_for_reading(source);
}

void pmm_charges_start(void)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		struct errand *errand = per_cpu_ptr(&errands, cpu);

		init_irq_work(&errand->relay, queue_errand);
		INIT_WORK(&errand->work, run_errand);
	}
}

void pmm_charges_stop(void)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		struct errand *errand = per_cpu_ptr(&errands, cpu);

		irq_work_sync(&errand->relay);
		flush_work(&errand->work);
	}
}
