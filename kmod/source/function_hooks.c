// SPDX-License-Identifier: GPL-2.0
/*
 * Two ftrace callbacks serve all of the hooked functions. Every process of the
 * machine runs them, and a kprobe would cost them several times as much.
 */
#include <linux/kprobes.h>
#include <linux/slab.h>

#include "charges.h"
#include "file_calls.h"
#include "hook_cost.h"
#include "hooks.h"

/* ftrace's call lies within so many bytes of a function's start. */
#define ENTRY_BYTES 16

#define HOOK(name, on_call, is_present)                                 \
	.function = name, .handler = on_call, .present = is_present,    \
	.refusal = "cannot hook " name "(); see dmesg, and do not use " \
		   "lockdown=confidentiality"

/* For a function with callers in its own file, which a copy may serve. */
#define LOCAL_HOOK(name, on_call, is_present)                    \
	HOOK(name, on_call, is_present),                         \
		.bypass =                                        \
			"the compiler has split or cloned " name \
			"(), so a hook would miss calls; use another build of the kernel"

/* The charge and the truncations come first, and are for callers in any cgroup. */
#define CHARGE 0
#define FOR_ANY_CALLER 3

static const struct hook {
	const char *function;
	void (*handler)(struct pmm_source *source, struct ftrace_regs *regs);
	bool present;
	const char *refusal;
	const char *bypass;
} hooks[] = {
	[CHARGE] = { HOOK("page_counter_try_charge", pmm_on_charge, true) },
	{ LOCAL_HOOK("truncate_inode_pages_range", pmm_on_truncate, true) },
	{ LOCAL_HOOK("shmem_undo_range", pmm_on_shmem_truncate,
		     IS_ENABLED(CONFIG_SHMEM)) },
	{ LOCAL_HOOK("filemap_read", pmm_on_read, true) },
	{ HOOK("generic_write_checks", pmm_on_write, true) },
	{ HOOK(PMM_GET_BLOCK, pmm_on_metadata, PMM_HAS_BUFFERS) },
	{ HOOK("shmem_file_read_iter", pmm_on_read, IS_ENABLED(CONFIG_TMPFS)) },
	{ HOOK("filemap_splice_read", pmm_on_splice,
	       PMM_SPLICE_READS_DIRECTLY) },
	{ HOOK("shmem_file_splice_read", pmm_on_splice,
	       IS_ENABLED(CONFIG_TMPFS) && PMM_SPLICE_READS_DIRECTLY) },
	{ HOOK("generic_fadvise", pmm_on_advice, true) },
};

/* Of each hook's function, or 0. Set while the callbacks are not in place. */
static unsigned long addresses[ARRAY_SIZE(hooks)];

static bool is_hook(size_t hook, unsigned long address)
{
	return address - addresses[hook] < ENTRY_BYTES;
}

static void run_handler(unsigned long address, struct ftrace_regs *regs)
{
	struct pmm_source *source;

	rcu_read_lock();
	source = is_hook(CHARGE, address) ? pmm_source_of_charge(regs) :
					    pmm_source_of_caller();
	for (size_t i = 0; i < (source ? ARRAY_SIZE(hooks) : FOR_ANY_CALLER);
	     i++) {
		if (is_hook(i, address)) {
			hooks[i].handler(source, regs);
			break;
		}
	}
	rcu_read_unlock();
}

static noinline void on_any_call(unsigned long address, unsigned long caller,
				 struct ftrace_ops *ops,
				 struct ftrace_regs *regs)
{
	bool timed = pmm_hook_cost_count_handled();
	u64 began_ns = timed ? pmm_hook_cost_begin() : 0;

	run_handler(address, regs);
	if (timed)
		pmm_hook_cost_end(began_ns);
}

/* Each instruction here adds 0.07% to every small read() on the machine. */
static notrace void on_own_call(unsigned long address, unsigned long caller,
				struct ftrace_ops *ops,
				struct ftrace_regs *regs)
{
	if (likely(pmm_caller_is_outsider()))
		pmm_hook_cost_count_passed();
	else
		on_any_call(address, caller, ops, regs);
}

/* For the hooks that are for any caller, and for the rest. */
static struct ftrace_ops any_calls, own_calls;

/* A kprobe that is never armed is the only exported way to look a symbol up. */
static int look_up(struct kprobe *probe, const char *name)
{
	*probe = (struct kprobe){ .symbol_name = name,
				  .flags = KPROBE_FLAG_DISABLED };
	return register_kprobe(probe);
}

static bool has_copy(const char *function, struct kprobe *probe)
{
	static const char *const suffixes[] = { "part", "isra", "constprop" };
	char name[64];

	for (size_t i = 0; i < ARRAY_SIZE(suffixes); i++) {
		snprintf(name, sizeof(name), "%s.%s.0", function, suffixes[i]);
		if (!look_up(probe, name)) {
			unregister_kprobe(probe);
			return true;
		}
	}
	return false;
}

static int find_functions(struct kprobe *probes, const char **complaint)
{
	struct kprobe *found[ARRAY_SIZE(hooks)];
	int count = 0, err = 0;

	for (size_t i = 0; i < ARRAY_SIZE(hooks) && !err; i++) {
		if (!hooks[i].present)
			continue;
		if (hooks[i].bypass &&
		    has_copy(hooks[i].function, &probes[i])) {
			*complaint = hooks[i].bypass;
			err = -ENODEV;
			break;
		}
		err = look_up(&probes[i], hooks[i].function);
		if (!err) {
			found[count++] = &probes[i];
			addresses[i] = (unsigned long)probes[i].addr;
			err = ftrace_set_filter_ip(i < FOR_ANY_CALLER ?
							   &any_calls :
							   &own_calls,
						   addresses[i], 0, 0);
		}
		if (err) {
			pr_err("pathmm: cannot hook %s: error %d\n",
			       hooks[i].function, err);
			*complaint = hooks[i].refusal;
		}
	}
	unregister_kprobes(found, count);
	return err;
}

static void prepare(struct ftrace_ops *ops, ftrace_func_t callback)
{
	/* Permanent: the kernel refuses to turn ftrace off under it. */
	*ops = (struct ftrace_ops){
		.func = callback,
		.flags = FTRACE_OPS_FL_PERMANENT | PMM_FTRACE_ARGUMENTS,
	};
}

static int place_callbacks(const char **complaint)
{
	pmm_charges_start();
	if (!register_ftrace_function(&any_calls)) {
		if (!register_ftrace_function(&own_calls))
			return 0;
		unregister_ftrace_function(&any_calls);
		pmm_charges_stop();
	}
	*complaint =
		"ftrace is off, so read() and write() cannot be seen; write 1 to /proc/sys/kernel/ftrace_enabled";
	return -ENODEV;
}

static void free_filters(void)
{
	ftrace_free_filter(&any_calls);
	ftrace_free_filter(&own_calls);
}

int pmm_function_hooks_start(const char **complaint)
{
	struct kprobe *probes =
		kcalloc(ARRAY_SIZE(hooks), sizeof(*probes), GFP_KERNEL);
	int err = -ENOMEM;

	prepare(&any_calls, on_any_call);
	prepare(&own_calls, on_own_call);
	*complaint = "the kernel is out of memory; try again";
	if (probes)
		err = find_functions(probes, complaint);
	kfree(probes);
	if (!err)
		err = ftrace_set_filter_ip(&own_calls,
					   (unsigned long)pmm_hook_cost_dummy,
					   0, 0);
	if (!err)
		err = place_callbacks(complaint);
	if (err)
		free_filters();
	else
		pmm_hook_cost_calibrate();
	return err;
}

void pmm_function_hooks_stop(void)
{
	/* Each waits for callbacks that are under way, preempted ones too. */
	unregister_ftrace_function(&own_calls);
	unregister_ftrace_function(&any_calls);
	pmm_charges_stop();
	free_filters();
}
