/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where the kernel calls us. The hooks are in place only while a cgroup is
 * attached, so that a loaded but unused module costs nothing.
 */
#ifndef PATHMM_HOOKS_H
#define PATHMM_HOOKS_H

/* kprobes on the page cache's read, write and truncate paths. */
int pmm_file_hooks_start(void);
void pmm_file_hooks_stop(void);

/* Tracepoints on fork, exec, migration and the removal of a cgroup. */
int pmm_tracepoints_start(void);
void pmm_tracepoints_stop(void);

#endif
