// SPDX-License-Identifier: GPL-2.0
/* The time in page faults, from BPF. */
#include "daemon/log.h"
#include "daemon/observe/watch.h"
#include "faults.h"

static struct faults *faults;

void fault_time_enable(bool wanted)
{
	static bool was_wanted;
	const char *why;

	if (wanted == was_wanted)
		return;
	was_wanted = wanted;
	if (faults)
		faults_close(faults);
	faults = wanted ? faults_open(NULL, NULL, &why) : NULL;
	if (wanted && !faults)
		say(LOG_WARNING,
		    "cannot time page faults, so the cost of a miss is less exact: %s",
		    why);
}

void fault_time_sample(uint64_t id, struct sample *sample)
{
	struct fault_totals totals;

	if (!faults)
		return;
	sample->has_faults = faults_totals(faults, id, &totals);
	if (sample->has_faults)
		sample->fault_ns = totals.major_ns + totals.swap_cached_ns;
	else
		faults_watch(faults, id, 0);
}

void fault_time_forget(uint64_t id)
{
	if (faults)
		faults_unwatch(faults, id);
}
