/* SPDX-License-Identifier: GPL-2.0 */
/* What each process has at an address, as a trace goes by. */
#ifndef PATHMM_REPORT_PROCESSES_H
#define PATHMM_REPORT_PROCESSES_H

#include "images.h"
#include "trace/event.h"

/* A mapping, or a range that the program named. */
struct range {
	u64 start, end;
	u64 offset, inode;
	u32 device;
	bool shared;
	const char *name;
};

/* Ascending, and without overlaps. */
struct ranges {
	struct range *items;
	size_t count, capacity;
};

struct process {
	struct ranges mappings, named;
};

/* Set @images, and @program with its @program_bias if any; zero the rest. */
struct processes {
	struct images *images;
	const struct image *program;
	u64 program_bias;
	/* private: */
	struct keymap numbers;
	struct process *items;
	size_t capacity;
	struct names names;
};

/* Learns from TRACE_MAPPING and TRACE_REGION, and ignores the rest. */
void processes_note(struct processes *processes,
		    const struct trace_event *event);
void processes_destroy(struct processes *processes);

/* These return NULL if nothing is known. */
const struct range *processes_mapping(const struct processes *processes,
				      u32 pid, u64 address);
const struct range *processes_named(const struct processes *processes, u32 pid,
				    u64 address);

/* Also turns *@address into the image's own. */
const struct image *processes_image(const struct processes *processes, u32 pid,
				    u64 *address);

#endif
