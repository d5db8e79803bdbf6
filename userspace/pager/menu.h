/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which policies a pager will run. The pager is privileged and a program need
 * not be, so a program can name a plug-in only among those on offer.
 */
#ifndef PATHMM_PAGER_MENU_H
#define PATHMM_PAGER_MENU_H

#include "base/support.h"

/* Paths of plug-ins. Each is picked by its file's name, less ".so". */
struct menu {
	const char **plugins;
	size_t count, capacity;
};

/* Whether @policy, as the operator gave it, starts and can run live. */
bool menu_check(const char *policy, struct problem *problem);

/* What to run for a program's @wish, for the caller to free; or NULL. */
char *menu_pick(const struct menu *menu, const char *wish,
		struct problem *problem);

#endif
