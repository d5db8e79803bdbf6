/* SPDX-License-Identifier: GPL-2.0 */
/* The module's trace of one cgroup, which is attached if need be. */
#ifndef PATHMM_PAGER_TAP_H
#define PATHMM_PAGER_TAP_H

#include "guard.h"
#include "uapi/pathmm_trace.h"

/* @fd is -1 while it is closed. @shift is the rate that was asked for. */
struct tap {
	const struct pathmm_cgroup *cgroup;
	struct vitals *vitals;
	int fd;
	u32 shift;
};

/* @options is NULL, or more for pathmm_attach(). Sets pathmm_error(). */
int tap_open(struct tap *tap, u32 shift, const char *options);
void tap_close(struct tap *tap);

/* Never blocks. Returns how many records came, or -1 after a detach. */
int tap_read(const struct tap *tap, struct pathmm_trace_record *records,
	     size_t room);

#endif
