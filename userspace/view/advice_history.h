/* SPDX-License-Identifier: GPL-2.0 */
/* Rows from this machine's history. */
#ifndef PATHMM_VIEW_ADVICE_HISTORY_H
#define PATHMM_VIEW_ADVICE_HISTORY_H

#include "advice.h"
#include "history/store.h"

/* Adds the row of one service, if it is wanted. */
void advice_from_history(struct advice_table *table, const char *name,
			 const struct history *history);

/* The same for each in the store at @path. An empty one is a problem. */
bool advice_from_store(struct advice_table *table, const char *path,
		       struct problem *problem);

#endif
