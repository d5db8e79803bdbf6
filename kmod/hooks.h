/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where the kernel calls us. The hooks go in at the first attach, so that an
 * unused module costs nothing. They stay until it is unloaded: patching text
 * that other CPUs are running is slow, and QEMU 7.2 can hang on it.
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
