/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_LOCK_H
#define PATHMM_LOCK_H

#include <linux/mutex.h>

/*
 * Guards the list of trackers, everything in a tracker and its source that names
 * no other rule, and the scratch memory of both folders. The sampler holds it
 * while it works; readers, while they copy. No path of a workload takes it,
 * and under it an mmap lock is only ever tried, so no workload waits for it
 * and none can keep it held.
 */
extern struct mutex pmm_lock;

#endif
