/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a command in a cgroup of its own, and sizes it. */
#ifndef PATHMM_CLI_PROFILE_H
#define PATHMM_CLI_PROFILE_H

#include "child.h"
#include "report/capture.h"

/**
 * struct profile - a run
 * @child: the command
 * @module_options: as for attach
 * @parent: see transient_find_parent()
 * @scratch_dir: see miss_cost_measure()
 * @capture: NULL, or what records the run
 * @sizing: result; its cost is measured unless the caller has set it
 * @curve: result, for the caller to free
 */
struct profile {
	struct child child;
	char module_options[PATHMM_PATH_MAX];
	const char *parent;
	const char *scratch_dir;
	struct capture *capture;
	struct sizing sizing;
	struct pathmm_curve *curve;
};

/* Returns false, with the cause reported and the status set, if it has no curve. */
bool profile_run(struct profile *profile);

#endif
