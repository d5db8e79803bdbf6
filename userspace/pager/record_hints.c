// SPDX-License-Identifier: GPL-2.0
/* The record source that adds programs' names and phases to a recording. */
#include <error.h>

#include "listener.h"
#include "trace/recorder.h"

struct hint_source {
	struct recorder *recorder;
	struct listener *listener;
	u64 cgroup;
};

static bool write_hint(void *context, struct trace_event *event,
		       struct problem *refusal)
{
	const struct hint_source *source = context;

	event->cgroup = source->cgroup;
	recorder_write(source->recorder, event);
	return true;
}

static void *hints_start(struct recorder *recorder,
			 const struct pathmm_cgroup *cgroup, int *fd)
{
	struct hint_source *source = must_alloc(1, sizeof(*source));
	struct hint_handler handler = { .take = write_hint, .context = source };
	struct problem problem;

	source->recorder = recorder;
	source->cgroup = cgroup->id;
	source->listener = listener_open(cgroup, handler, &problem);
	if (source->listener) {
		*fd = listener_fd(source->listener);
		return source;
	}
	error(0, 0, "recording without programs' region names and phases: %s",
	      problem.text);
	free(source);
	return NULL;
}

static void hints_drain(void *state)
{
	listener_serve(((struct hint_source *)state)->listener);
}

static void hints_stop(void *state)
{
	hints_drain(state);
	listener_close(((struct hint_source *)state)->listener);
	free(state);
}

DEFINE_RECORD_SOURCE(hints, .start = hints_start, .drain = hints_drain,
		     .stop = hints_stop);
