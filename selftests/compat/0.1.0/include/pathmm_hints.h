/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a program can tell the pager or the recorder of its own cgroup. Link
 * with -lpathmm; no privilege is needed, and any thread may call.
 *
 * Hints succeed when nobody listens. The library keeps them, and a listener
 * that starts later gets them at one of the program's next calls: so announce a
 * phase, or ask for the allowance, now and then.
 *
 * Functions return 0 or a negative errno, with pathmm_error() set.
 */
#ifndef PATHMM_HINTS_H
#define PATHMM_HINTS_H

#include "pathmm.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Bytes in a name or a policy, with the final zero. No control characters. */
#define PATHMM_NAME_MAX 128
#define PATHMM_MAX_REGIONS 256

/* Replaces the regions that it overlaps. Several may share a name. */
int pathmm_name_region(const void *start, size_t length, const char *name);

/* Policies see it as pathmm_cache.phase. Never blocks. */
int pathmm_announce_phase(const char *name);

/*
 * For the regions called @region. @policy is NAME[:OPTION=NUMBER...], where
 * NAME is built in, or is that of a plug-in that the pager was told to offer.
 * Waits up to two seconds; -EINVAL if the pager refuses.
 */
int pathmm_set_region_policy(const char *region, const char *policy);

/*
 * The memory that the program's cgroup may use now: the lowest memory.high or
 * memory.max from it up to the root. UINT64_MAX if there is none.
 */
int pathmm_allowance(uint64_t *bytes);

/* Whether a pager or a recorder has the hints so far. */
bool pathmm_hints_heard(void);

#ifdef __cplusplus
}
#endif

#endif
