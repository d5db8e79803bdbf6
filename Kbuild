# SPDX-License-Identifier: GPL-2.0
obj-m := pathmm.o

# Each folder includes only from those below it.
pathmm-y := kmod/module.o
pathmm-y += $(addprefix kmod/export/, \
	control.o debugfs.o show_dead.o show_mrc.o show_regions.o \
	show_stack.o show_stat.o summary.o sysfs.o trace_file.o)
pathmm-y += $(addprefix kmod/track/, \
	budget.o fast.o round.o sampler.o splitting.o trace.o tracker.o \
	turn.o watch.o)
pathmm-y += $(addprefix kmod/source/, \
	census.o charges.o counter.o file_calls.o file_log.o files.o \
	function_hooks.o hook_cost.o pages.o pagetable.o peak.o probe.o \
	salts.o samples.o scan.o source.o spaces.o split.o sweep.o tlb.o \
	tracepoints.o usage.o)
pathmm-y += $(addprefix kmod/core/, \
	backlog.o bounds.o cohort.o curve.o estimator.o history.o huge.o \
	mru.o options.o order.o path.o predict.o region.o schedule.o stack.o)

ccflags-y += -Wno-declaration-after-statement
