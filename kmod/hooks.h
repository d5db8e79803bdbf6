/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where the kernel calls us. The hooks are in place only while a cgroup is
 * attached, so that an unused module costs nothing. They are started and
 * stopped under the control lock, while no tracker is listed. A start that
 * fails leaves nothing behind, and points *@complaint at constant text.
 */
#ifndef PATHMM_HOOKS_H
#define PATHMM_HOOKS_H

#include <linux/types.h>

#define PMM_DISARMED                                                   \
	"kprobes are disarmed, so read() and write() cannot be seen; " \
	"write 1 to /sys/kernel/debug/kprobes/enabled and /proc/sys/kernel/ftrace_enabled"

/* kprobes on the page cache's read, write and truncate paths. */
int pmm_file_hooks_start(const char **complaint);
void pmm_file_hooks_stop(void);

/* Whether they fire just now. In any task. */
bool pmm_file_hooks_armed(void);

/* Marks the curves if they may have missed a call. Under pmm_lock. */
void pmm_file_hooks_audit(u64 now_ns);

/* Only to be probed. Global, so that stripping the module keeps its symbol. */
void pmm_file_hooks_canary(bool *fired);

/* Tracepoints on fork, exec, migration and the removal of a cgroup. */
int pmm_tracepoints_start(const char **complaint);
void pmm_tracepoints_stop(void);

#endif
