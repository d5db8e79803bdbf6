// SPDX-License-Identifier: GPL-2.0
#include <linux/cpu.h>
#include <linux/module.h>
#include <linux/perf_event.h>

#include "counter.h"
#include "source.h"

#define DTLB_READ_MISSES                                               \
	(PERF_COUNT_HW_CACHE_DTLB | PERF_COUNT_HW_CACHE_OP_READ << 8 | \
	 PERF_COUNT_HW_CACHE_RESULT_MISS << 16)

/* Best first: the closer to "pages touched", the better. */
static const struct counter {
	const char *name;
	u32 type;
	u64 config;
	u64 period;
} counters[] = {
	{ "dtlb-misses", PERF_TYPE_HW_CACHE, DTLB_READ_MISSES, 100003 },
	{ "instructions", PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS,
	  30000001 },
	{ "cycles", PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES, 30000001 },
	{ "software-clock", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_CPU_CLOCK,
	  47 * NSEC_PER_MSEC },
};

static char *counter_param = "auto";
module_param_named(counter, counter_param, charp, 0444);
MODULE_PARM_DESC(
	counter,
	"auto, dtlb-misses, instructions, cycles, software-clock or none");

/* Constant once the module is loaded. */
static const struct counter *chosen;
static enum cpuhp_state hotplug_state;

/* Both under the CPU hotplug lock: its readers are the sampler alone. */
static DEFINE_PER_CPU(struct perf_event *, events);
static bool running;

/* An NMI on x86: no lock, no allocation, no wakeup but through irq_work. */
static void on_overflow(struct perf_event *event, struct perf_sample_data *data,
			struct pt_regs *regs)
{
	struct pmm_source *source;

	rcu_read_lock();
	source = pmm_source_of(current);
	if (source) {
		struct pmm_prompt *prompt = &source->prompt;

		atomic64_inc(&prompt->overflows);
		if (!READ_ONCE(prompt->raised) &&
		    ktime_get_mono_fast_ns() >= READ_ONCE(prompt->after_ns)) {
			WRITE_ONCE(prompt->raised, true);
			pmm_alarms.wake();
		}
	}
	rcu_read_unlock();
}

static struct perf_event *create_event(const struct counter *counter, int cpu)
{
	/* Not pinned: whoever runs perf may have the hardware in turns. */
	struct perf_event_attr attr = {
		.size = sizeof(attr),
		.type = counter->type,
		.config = counter->config,
		.sample_period = counter->period,
		.disabled = !running,
	};
	struct perf_event *event =
		perf_event_create_kernel_counter(&attr, cpu, NULL, on_overflow,
						 NULL);

	return IS_ERR(event) ? NULL : event;
}

/* A CPU without a counter is left to the timer; it may still come online. */
static int cpu_comes(unsigned int cpu)
{
	per_cpu(events, cpu) = create_event(chosen, cpu);
	return 0;
}

static int cpu_goes(unsigned int cpu)
{
	if (per_cpu(events, cpu))
		perf_event_release_kernel(per_cpu(events, cpu));
	per_cpu(events, cpu) = NULL;
	return 0;
}

static bool works(const struct counter *counter)
{
	struct perf_event *event;

	cpus_read_lock();
	event = create_event(counter, cpumask_first(cpu_online_mask));
	if (event)
		perf_event_release_kernel(event);
	cpus_read_unlock();
	return event;
}

int pmm_counter_init(void)
{
	bool any = !strcmp(counter_param, "auto");
	int state;

	for (size_t i = 0; i < ARRAY_SIZE(counters) && !chosen; i++)
		if ((any || !strcmp(counter_param, counters[i].name)) &&
		    works(&counters[i]))
			chosen = &counters[i];
	if (!chosen && (any || !strcmp(counter_param, "none")))
		return 0;
	if (!chosen) {
		pr_err("pathmm: this machine has no counter \"%s\"; use counter=auto\n",
		       counter_param);
		return -ENODEV;
	}
	state = cpuhp_setup_state(CPUHP_AP_ONLINE_DYN, "pathmm:online",
				  cpu_comes, cpu_goes);
	if (state < 0)
		return state;
	hotplug_state = state;
	return 0;
}

void pmm_counter_exit(void)
{
	if (chosen)
		cpuhp_remove_state(hotplug_state);
}

void pmm_counter_run(bool on)
{
	int cpu;

	if (on == running)
		return;
	cpus_read_lock();
	running = on;
	for_each_online_cpu(cpu) {
		struct perf_event *event = per_cpu(events, cpu);

		if (event && on)
			perf_event_enable(event);
		else if (event)
			perf_event_disable(event);
	}
	cpus_read_unlock();
}

const char *pmm_counter_name(void)
{
	return chosen ? chosen->name : "none";
}
