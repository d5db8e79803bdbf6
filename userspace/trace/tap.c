// SPDX-License-Identifier: GPL-2.0
#include "tap.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

int tap_attach(struct tap *tap, const char *options, struct problem *problem)
{
	int status = pathmm_attach(&tap->cgroup, options);

	tap->attached |= !status;
	if (!status || status == -EEXIST)
		return 0;
	problem_set(problem, "%s", pathmm_error());
	return status;
}

int tap_open(struct tap *tap, const char *options, struct problem *problem)
{
	int status = tap_attach(tap, options, problem);

	if (status)
		return status;
	status = pathmm_open(&tap->cgroup, "trace", O_NONBLOCK);
	tap->fd = status;
	if (status >= 0)
		return 0;
	if (status == -EBUSY)
		problem_set(
			problem,
			"the trace of %s has a reader already; stop the other recorder or pager",
			tap->cgroup.path);
	else
		problem_set(problem, "%s", pathmm_error());
	tap_leave(tap);
	return status;
}

void tap_close(struct tap *tap)
{
	if (tap->fd >= 0)
		close(tap->fd);
	tap->fd = -1;
	if (tap->attached)
		pathmm_detach(&tap->cgroup);
	tap->attached = false;
}

void tap_leave(struct tap *tap)
{
	if (tap->attached && tap->fd < 0)
		tap->fd = pathmm_open(&tap->cgroup, "trace", O_NONBLOCK);
	if (tap->fd == -EBUSY)
		return;
	tap_close(tap);
}

size_t tap_read(struct tap *tap, struct pathmm_trace_record *records,
		size_t room)
{
	ssize_t got = read(tap->fd, records, room * sizeof(*records));

	if (got > 0)
		return got / sizeof(*records);
	/* Once its files are removed, debugfs fails reads with EIO. */
	if (!got || (errno != EAGAIN && errno != EINTR)) {
		/* Whoever attaches it next, it is no longer ours. */
		tap->attached = false;
		tap_close(tap);
	}
	return 0;
}
