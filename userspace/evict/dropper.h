/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Drops ranges of files from the page cache, in batches. The kernel keeps a
 * page that is mapped or dirty, and starts to write a dirty one.
 */
#ifndef PATHMM_EVICT_DROPPER_H
#define PATHMM_EVICT_DROPPER_H

#include "base/support.h"
#include "pathmm.h"

struct dropper;

struct dropper *dropper_create(void);
void dropper_destroy(struct dropper *dropper);

/* Queues a victim in a file. False unless its process has the file open. */
bool dropper_add(struct dropper *dropper, const struct pathmm_extent *victim);
void dropper_flush(struct dropper *dropper);

/* Closes the files that have had no victim since the last call. */
void dropper_expire(struct dropper *dropper);

#endif
