// SPDX-License-Identifier: GPL-2.0
/* The record source that adds real faults to a recording. */
#include <error.h>

#include "faults.h"
#include "recorder.h"

#define MAX_EVENTS_PER_POLL 65536

_Static_assert(!((FAULT_MAJOR ^ TRACE_FAULT_MAJOR) |
		 (FAULT_FILE ^ TRACE_FAULT_FILE) |
		 (FAULT_WRITE ^ TRACE_FAULT_WRITE) |
		 (FAULT_SWAP ^ TRACE_FAULT_SWAP)),
	       "kinds are stored as they come");

struct fault_source {
	u64 cgroup;
	/* Faults dropped so far, and those of them that the file tells of. */
	u64 dropped, reported;
	struct fault_source *next;
};

/* One set of programs serves all cgroups of a recording. */
static struct {
	struct faults *faults;
	struct recorder *recorder;
	struct fault_source *sources;
	bool unavailable;
} shared;

static void write_fault(void *context, const struct fault_event *fault)
{
	struct fault_source *source = shared.sources;
	struct trace_event event = {
		.type = TRACE_FAULT,
		.cgroup = fault->cgroup,
		.time_ns = fault->time_ns,
		.fault = { fault->pid, fault->tid, fault->address, fault->ip,
			   fault->kind, fault->latency_ns },
	};

	while (source && source->cgroup != fault->cgroup)
		source = source->next;
	if (!source)
		return;
	event.fault.lost = source->dropped - source->reported;
	source->reported = source->dropped;
	recorder_write(shared.recorder, &event);
}

static void *faults_start(struct recorder *recorder,
			  const struct pathmm_cgroup *cgroup, int *fd)
{
	struct fault_source *source;
	const char *why;

	if (!shared.faults && !shared.unavailable) {
		shared.faults = faults_open(write_fault, NULL, &why);
		shared.unavailable = !shared.faults;
		if (shared.unavailable)
			error(0, 0,
			      "recording without real faults, their latencies and their code addresses: %s",
			      why);
	}
	if (!shared.faults ||
	    !faults_watch(shared.faults, cgroup->id, FAULTS_STREAM_ALL))
		return NULL;
	source = must_alloc(1, sizeof(*source));
	source->cgroup = cgroup->id;
	source->next = shared.sources;
	shared.sources = source;
	shared.recorder = recorder;
	return source;
}

static void faults_poll(void *state)
{
	struct fault_source *source = state;
	struct fault_totals totals;

	if (faults_totals(shared.faults, source->cgroup, &totals))
		source->dropped = totals.dropped;
	faults_drain(shared.faults, MAX_EVENTS_PER_POLL);
}

static void faults_stop(void *state)
{
	struct fault_source **link = &shared.sources, *source = state;

	if (source->dropped)
		error(0, 0, "warning: %llu faults came too fast to be recorded",
		      source->dropped);
	while (*link != source)
		link = &(*link)->next;
	*link = source->next;
	free(source);
	if (shared.sources)
		return;
	faults_close(shared.faults);
	shared.faults = NULL;
}

DEFINE_RECORD_SOURCE(faults, .start = faults_start, .drain = faults_poll,
		     .stop = faults_stop);
