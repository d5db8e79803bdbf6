/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Evicts whole files that the job has just closed. In a loop over many small
 * files a sample stands for no others, and is of a file that is no longer open.
 * So the module only says that there is such a loop, and fanotify names the files.
 */
#ifndef PATHMM_PAGER_CLOSED_H
#define PATHMM_PAGER_CLOSED_H

#include "base/support.h"
#include "pathmm.h"

struct closed_files;

/* Watches the file system on @device. Returns NULL if it cannot be watched. */
struct closed_files *closed_files_watch(const struct pathmm_cgroup *cgroup,
					u32 device, bool dry_run,
					struct problem *problem);
void closed_files_destroy(struct closed_files *files);

/*
 * Drops about @bytes, the newest first, and returns how many. It spares a file
 * that came round again within half of @memory bytes of others.
 */
u64 closed_files_reap(struct closed_files *files, u64 bytes, u64 memory);

#endif
