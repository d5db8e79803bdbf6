/* SPDX-License-Identifier: GPL-2.0 */
/* The module's trace of one cgroup, which is attached if need be. */
#ifndef PATHMM_TRACE_TAP_H
#define PATHMM_TRACE_TAP_H

#include "event.h"
#include "pathmm.h"

/* @fd is negative while it is closed. @attached: by us, and so ours to detach. */
struct tap {
	struct pathmm_cgroup cgroup;
	bool attached;
	int fd;
};

/* @options apply only if the cgroup is not attached. Returns 0 or -errno. */
int tap_attach(struct tap *tap, const char *options, struct problem *problem);
/* The same, and opens the trace. */
int tap_open(struct tap *tap, const char *options, struct problem *problem);

void tap_close(struct tap *tap);
/* The same, but the cgroup stays attached while somebody else reads its trace. */
void tap_leave(struct tap *tap);

/* Never blocks. Returns how many records came. It closes after a detach. */
size_t tap_read(struct tap *tap, struct pathmm_trace_record *records,
		size_t room);

#endif
