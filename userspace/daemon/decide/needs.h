/* SPDX-License-Identifier: GPL-2.0 */
/* What a cgroup needs, by libpathmm's sizer on its curves and on its history. */
#ifndef PATHMM_DAEMON_NEEDS_H
#define PATHMM_DAEMON_NEEDS_H

#include "daemon/decide/account.h"
#include "daemon/decide/observation.h"

struct sizes {
	uint64_t need; /* by the upper bound, so it is safe as a limit */
	uint64_t worth; /* below it, memory is expected to come back */
};

/* Starts out zeroed, and ends with history_clear() of @fresh. */
struct needs {
	struct sizes sizes;
	enum pathmm_doubt doubt;
	uint64_t watched_ns; /* within the horizon, earlier lives included */

	struct history fresh; /* what the observation's past does not hold yet */
	struct sizes remembered;
	uint64_t fed_ns, day_ns, past_ns; /* as last seen */
	double slowdown; /* as last asked */
};

struct needs_input {
	const struct observation *seen; /* with a curve */
	const struct prices *prices;
	double measured_ns; /* the cost of a miss, or 0 */
	double slowdown;
	uint64_t horizon_ns; /* 0: none */
};

void needs_update(struct needs *needs, const struct needs_input *in);

#endif
