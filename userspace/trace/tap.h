/* SPDX-License-Identifier: GPL-2.0 */
/* The module's trace of one cgroup, which is attached if need be. */
#ifndef PATHMM_TRACE_TAP_H
#define PATHMM_TRACE_TAP_H

#include "event.h"
#include "pathmm.h"

/* @fd is -1 while it is closed. @attached: by us, and so ours to detach. */
struct tap {
	struct pathmm_cgroup cgroup;
	bool attached;
	int fd;
};

/* @options apply only if the cgroup is not attached. Returns 0 or -errno. */
int tap_open(struct tap *tap, const char *options, struct problem *problem);
void tap_close(struct tap *tap);

/* Never blocks. Returns how many records came. It closes after a detach. */
size_t tap_read(struct tap *tap, struct pathmm_trace_record *records,
		size_t room);

#endif
