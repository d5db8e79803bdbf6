/* SPDX-License-Identifier: GPL-2.0 */
/* A directory for each test, which is the current one while it runs. */
#ifndef PATHMM_SELFTESTS_SCRATCH_H
#define PATHMM_SELFTESTS_SCRATCH_H

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

#include "base/support.h"

static inline int scratch_enter(void **state)
{
	*state = must_format("%s/pathmm-XXXXXX", getenv("TMPDIR") ?: "/tmp");
	return !mkdtemp(*state) || chdir(*state);
}

static inline int scratch_remove(const char *path, const struct stat *status,
				 int type, struct FTW *place)
{
	return remove(path);
}

static inline int scratch_leave(void **state)
{
	int err = chdir("/") ||
		  nftw(*state, scratch_remove, 16, FTW_DEPTH | FTW_PHYS);

	free(*state);
	return err;
}

#define SCRATCH_TEST(name) \
	cmocka_unit_test_setup_teardown(name, scratch_enter, scratch_leave)

#endif
