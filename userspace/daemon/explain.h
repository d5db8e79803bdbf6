/* SPDX-License-Identifier: GPL-2.0 */
/* Puts decisions into words for an operator. */
#ifndef PATHMM_DAEMON_EXPLAIN_H
#define PATHMM_DAEMON_EXPLAIN_H

#include "daemon/decide/decide.h"

/* The word that the log and the metrics file a cause under. */
const char *reason_of(enum cause cause);

void explain_decision(const char *path, const struct tenant *tenant,
		      const struct decision *decision);
void explain_division(const struct policy *policy,
		      const struct division *before, const struct division *now,
		      const char *bearer);
void explain_state(const char *path, const struct tenant *tenant,
		   uint64_t epoch);

#endif
