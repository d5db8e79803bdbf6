/* SPDX-License-Identifier: GPL-2.0 */
/* Attaches, detaches, pauses and resumes cgroups. */
#ifndef PATHMM_CONTROL_H
#define PATHMM_CONTROL_H

#include "../core/options.h"

enum pmm_command {
	PMM_ATTACH,
	PMM_DETACH,
	PMM_PAUSE,
	PMM_RESUME
};

/* On failure, points *@complaint at cause and cure. */
int pmm_control(enum pmm_command command, const char *path,
		const struct pmm_options *options, const char **complaint);

/* Lets the hooks call the sampler and the control. */
void pmm_control_init(void);

/* Detaches everything. */
void pmm_control_exit(void);

#endif
