/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the paths of files that are read or written, but never mapped. */
#ifndef PATHMM_TRACE_OPEN_FILES_H
#define PATHMM_TRACE_OPEN_FILES_H

#include "base/keymap.h"
#include "event.h"

/* @emit gets an empty TRACE_MAPPING for each file. The rest starts as zero. */
struct open_files {
	void (*emit)(void *context, struct trace_event *event);
	void *context;
	/* private: files that are named or were looked for in vain */
	struct keymap settled;
	u64 listed_ns;
};

/* Lists the open files of a process that have not been named yet. */
void open_files_list(struct open_files *files, u32 pid);

/* The same for @record's process, unless its file is settled. */
void open_files_cover(struct open_files *files,
		      const struct pathmm_trace_record *record, u64 now_ns);
void open_files_destroy(struct open_files *files);

#endif
