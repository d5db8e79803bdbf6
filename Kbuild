# SPDX-License-Identifier: GPL-2.0
obj-m := pathmm.o

pathmm-y := $(addprefix kmod/, \
	budget.o census.o control.o counter.o debugfs.o file_hooks.o \
	file_log.o files.o log.o module.o pages.o pagetable.o probe.o \
	rate.o sampler.o scan.o show_dead.o show_mrc.o show_regions.o \
	show_stack.o show_stat.o summary.o sweep.o sysfs.o tick.o tlb.o \
	trace.o tracepoints.o tracker.o usage.o watch.o)
pathmm-y += $(addprefix kmod/core/, \
	burst.o curve.o governor.o mru.o options.o order.o path.o \
	predict.o region.o stack.o)

ccflags-y += -Wno-declaration-after-statement
