// SPDX-License-Identifier: GPL-2.0
#include "exported.h"

const double report_slowdowns[NR_SLOWDOWNS] = { 0.001, 0.01, 0.02, 0.05 };

const struct report_metric report_metrics[REPORT_VALUES] = {
	[REPORT_INFO] = { "container_info", "Its place in its pod." },
	[REPORT_NEED] = { "container_need_bytes",
			  "The least limit that is safe without swap; +Inf if starved." },
	[REPORT_PROVEN] = { "container_proven_bytes",
			    "The same by its worst window and its peak alone." },
	[REPORT_HARD] = { "container_hard_bytes",
			  "A memory.max that it would have survived." },
	[REPORT_PEAK] = { "container_peak_bytes",
			  "The most that could not be evicted without swap." },
	[REPORT_PINNED] = { "container_pinned_bytes",
			    "What cannot be evicted without swap now." },
	[REPORT_USED] = { "container_used_bytes", "memory.current." },
	[REPORT_LIMIT] = { "container_limit_bytes",
			   "memory.max, if there is one." },
	[REPORT_REQUEST] = { "container_request_bytes",
			     "Its request, if it has one." },
	[REPORT_KILLS] = { "container_oom_kills_total",
			   "Its processes that the OOM killer has ended." },
	[REPORT_KILL_LIMIT] = { "container_oom_limit_bytes",
				"Its limit at the last OOM kill." },
	[REPORT_KILL_TIME] = { "container_oom_timestamp_seconds",
			       "The last OOM kill, in this run or the one before." },
	[REPORT_WATCHED] = { "container_watched_seconds",
			     "The time that its sizes rest on." },
	[REPORT_READ_TIME] = { "container_read_timestamp_seconds",
			       "When it was last looked at." },
};
