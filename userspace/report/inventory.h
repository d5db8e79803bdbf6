/* SPDX-License-Identifier: GPL-2.0 */
/* Which mappings and files hold a running cgroup's memory, by name. */
#ifndef PATHMM_REPORT_INVENTORY_H
#define PATHMM_REPORT_INVENTORY_H

#include "base/support.h"
#include "pathmm.h"

/**
 * struct holder - a file, or an anonymous mapping
 * @name: its path, or what /proc/PID/maps calls it
 * @process: the command of a process that uses it, or ""
 * @place: the whole mapping, or the file's device and inode
 * @pattern: of its use
 * @used_bytes: the part that has been seen in use, resident or not
 * @kept_bytes: the part of that which LRU keeps under the present limit
 * @dead_bytes: the part of that which LRU keeps in vain
 */
struct holder {
	char *name;
	char process[32];
	struct pathmm_extent place;
	enum pathmm_pattern pattern;
	u64 used_bytes, kept_bytes, dead_bytes;
};

/* Largest first. @dead has the header of the module's list. */
struct inventory {
	struct holder *items;
	size_t count, capacity;
	struct pathmm_extents *stack, *dead;
};

/* False, with pathmm_error() set, on failure. Destroy it in any case. */
bool inventory_take(struct inventory *inventory,
		    const struct pathmm_cgroup *cgroup);
void inventory_destroy(struct inventory *inventory);

#endif
