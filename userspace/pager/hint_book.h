/* SPDX-License-Identifier: GPL-2.0 */
/* The hints in force, which outlast any one model. All zeroes is empty. */
#ifndef PATHMM_PAGER_HINT_BOOK_H
#define PATHMM_PAGER_HINT_BOOK_H

#include "menu.h"
#include "pathmm_hints.h"
#include "policy/cache.h"
#include "trace/event.h"

#define BOOK_MAX_REGIONS 4096

struct named_region {
	u32 pid;
	u64 start, end;
	char name[PATHMM_NAME_MAX];
};

/*
 * @edition grows with each change of @policies. The first @nr_fixed of those
 * are the operator's, and no program can change them.
 */
struct hint_book {
	struct named_region *regions;
	size_t nr_regions, region_capacity;
	struct region_policy policies[MAX_REGION_POLICIES];
	size_t nr_policies, nr_fixed;
	u64 edition;
	char phase[PATHMM_NAME_MAX];
};

/* Takes a TRACE_REGION or a TRACE_PHASE, or changes nothing and says why. */
bool book_take(struct hint_book *book, const struct menu *menu,
	       const struct trace_event *event, struct problem *problem);
bool book_set_policy(struct hint_book *book, const char *region,
		     const char *policy, struct problem *problem);

/* Forgets the process's regions, and the policies that only they had. */
void book_forget(struct hint_book *book, u32 pid);
void book_destroy(struct hint_book *book);

#endif
