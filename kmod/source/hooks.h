/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where the kernel calls us. The hooks are in place only while a cgroup is
 * attached, so that an unused module costs nothing. They are started and
 * stopped one call at a time, while no source is listed. A start that fails
 * leaves nothing behind, and points *@complaint at constant text.
 */
#ifndef PATHMM_HOOKS_H
#define PATHMM_HOOKS_H

/* On the page cache's read, write and truncate paths, and on charges. */
int pmm_function_hooks_start(const char **complaint);
void pmm_function_hooks_stop(void);

/* Tracepoints on fork, exec, migration and the removal of a cgroup. */
int pmm_tracepoints_start(const char **complaint);
void pmm_tracepoints_stop(void);

#endif
