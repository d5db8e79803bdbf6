/* SPDX-License-Identifier: GPL-2.0 */
/* Carries observations to the deciding code, and its decisions to the cgroups. */
#ifndef PATHMM_DAEMON_LOOP_H
#define PATHMM_DAEMON_LOOP_H

#include "daemon/roster.h"

/* Once an epoch. */
void loop_observe(struct roster *roster);
size_t loop_decide(struct roster *roster); /* returns for how many */

/* Several times an epoch. Returns how soon it should be called again. */
uint64_t loop_act(struct roster *roster);

#endif
