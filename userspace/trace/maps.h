/* SPDX-License-Identifier: GPL-2.0 */
/* Follows /proc/PID/maps for the addresses that turn up in a live trace. */
#ifndef PATHMM_TRACE_MAPS_H
#define PATHMM_TRACE_MAPS_H

#include "event.h"

struct maps_watch;

/* @emit, if set, gets a TRACE_MAPPING for each mapping that is new or changed. */
struct maps_watch *maps_watch_create(void (*emit)(void *context,
						  struct trace_event *event),
				     void *context);
void maps_watch_destroy(struct maps_watch *watch);

/* Reads the process's mappings again if none is known to hold @address. */
void maps_watch_cover(struct maps_watch *watch, u32 pid, u64 address,
		      u64 now_ns);

/* Whether @address lay in a mapping without a file, when they were last read. */
bool maps_watch_is_anonymous(const struct maps_watch *watch, u32 pid,
			     u64 address);

#endif
