// SPDX-License-Identifier: GPL-2.0
#include "tap.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* More than the module's default: the longer a tick, the more headroom. */
#define BUDGET_PPM 40000

int tap_open(struct tap *tap, u32 shift, const char *options)
{
	char *all = must_format("rate=%u budget_ppm=%d pab=0 %s", 1U << shift,
				BUDGET_PPM, options ?: "");
	int err = pathmm_attach(tap->cgroup, all);

	free(all);
	if (err && err != -EEXIST)
		return err;
	tap->vitals->attached = !err;
	tap->shift = shift;
	tap->fd = pathmm_open(tap->cgroup, "trace", O_NONBLOCK);
	if (tap->fd >= 0)
		return 0;
	err = tap->fd;
	tap_close(tap);
	return err;
}

void tap_close(struct tap *tap)
{
	if (tap->fd >= 0)
		close(tap->fd);
	tap->fd = -1;
	if (tap->vitals->attached)
		pathmm_detach(tap->cgroup);
	tap->vitals->attached = false;
}

int tap_read(const struct tap *tap, struct pathmm_trace_record *records,
	     size_t room)
{
	ssize_t got = read(tap->fd, records, room * sizeof(*records));

	if (got > 0)
		return (int)(got / sizeof(*records));
	if (got < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	/* Whoever attaches it next, it is no longer ours. */
	tap->vitals->attached = false;
	return -1;
}
