// SPDX-License-Identifier: GPL-2.0
/* The programs run in every fault on the host, so they are loaded only at need. */
#include "daemon/daemon.h"
#include "daemon/log.h"
#include "faults.h"

static bool is_wanted(const struct daemon *daemon)
{
	for_each_tenant(tenant, daemon)
		if (!tenant->leaving && !tenant->sample.has_pressure)
			return true;
	return daemon->config.time_faults;
}

void fault_time_update(struct daemon *daemon)
{
	const char *why;

	if (!is_wanted(daemon)) {
		if (daemon->faults)
			faults_close(daemon->faults);
		daemon->faults = NULL;
		daemon->faults_failed = false;
		return;
	}
	if (daemon->faults || daemon->faults_failed)
		return;
	daemon->faults = faults_open(NULL, NULL, &why);
	daemon->faults_failed = !daemon->faults;
	if (daemon->faults_failed)
		say(LOG_WARNING,
		    "cannot time page faults, so the cost of a miss is less exact: %s",
		    why);
}

void fault_time_sample(const struct daemon *daemon, const struct tenant *tenant,
		       struct sample *sample)
{
	struct fault_totals totals;

	if (!daemon->faults)
		return;
	sample->has_faults =
		faults_totals(daemon->faults, tenant->cgroup.id, &totals);
	if (sample->has_faults)
		sample->fault_ns = totals.major_ns + totals.swap_cached_ns;
	else
		faults_watch(daemon->faults, tenant->cgroup.id, 0);
}

void fault_time_forget(const struct daemon *daemon, const struct tenant *tenant)
{
	if (daemon->faults)
		faults_unwatch(daemon->faults, tenant->cgroup.id);
}
