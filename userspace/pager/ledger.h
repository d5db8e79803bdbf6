/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The decisions of --policy auto. The module's dead list says what LRU would
 * keep in vain, whether or not it is in memory. The ledger remembers which runs
 * of that list the pager has left there, and picks those to page out.
 */
#ifndef PATHMM_PAGER_LEDGER_H
#define PATHMM_PAGER_LEDGER_H

#include "base/support.h"
#include "pathmm.h"

struct ledger;

struct ledger *ledger_create(void);
void ledger_destroy(struct ledger *ledger);

/* Takes the list as it is now. Unless the cgroup @swaps, only files count. */
void ledger_update(struct ledger *ledger, const struct pathmm_extents *dead,
		   bool swaps);

/* The runs die in no order, so a sample says nothing of its neighbours. */
bool ledger_is_scattered(const struct ledger *ledger);

/* The file system, if the dead memory is spread over many of its files; or 0. */
u32 ledger_device_of_many_files(const struct ledger *ledger);

/* Hands up to about @bytes to @page_out, and returns how many. */
u64 ledger_reap(struct ledger *ledger, u64 bytes,
		void (*page_out)(void *context,
				 const struct pathmm_extent *victim),
		void *context);

#endif
