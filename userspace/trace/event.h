/* SPDX-License-Identifier: GPL-2.0 */
/* What a trace of any format is made of. See Documentation/trace-format.rst. */
#ifndef PATHMM_TRACE_EVENT_H
#define PATHMM_TRACE_EVENT_H

#include "base/support.h"
#include "uapi/pathmm_trace.h"

/* The most references or records in one event that a reader returns. */
#define TRACE_BATCH 4096

/* These numbers are stored. Ignore a type that you do not know. */
enum trace_type {
	TRACE_INFO = 1,
	TRACE_CGROUP,
	TRACE_RECORDS,
	TRACE_PAGES,
	TRACE_MAPPING,
	TRACE_USAGE,
	TRACE_FAULT,
	TRACE_REGION,
	TRACE_PHASE,
	TRACE_END,
	NR_TRACE_TYPES
};

/*
 * The structures below hold numbers and then strings, and are stored field by
 * field. To extend one, add after its last number or its last string, and
 * update the table in codec.c. A field that a file lacks reads as 0 or "".
 */

/* First in a recording. @realtime_ns is the wall clock at the event's time. */
struct trace_info {
	u64 page_bytes;
	u64 realtime_ns;
	const char *version;
	const char *kernel;
	const char *command;
};

/* Comes before the cgroup's other events. */
struct trace_cgroup {
	u64 attached_by_recorder;
	const char *path;
	const char *mode;
};

#define TRACE_MAPPING_READ 0x1
#define TRACE_MAPPING_WRITE 0x2
#define TRACE_MAPPING_EXEC 0x4
#define TRACE_MAPPING_SHARED 0x8

/*
 * A line of /proc/PID/maps. It replaces earlier ones where they overlap. An
 * empty one gives only the path of a file.
 */
struct trace_mapping {
	u64 pid;
	u64 start;
	u64 end;
	u64 offset;
	u64 device;
	u64 inode;
	u64 flags;
	const char *path;
};

/* A sample. @limit_bytes is UINT64_MAX without a limit; counts only grow. */
struct trace_usage {
	u64 current_bytes;
	u64 limit_bytes;
	u64 swap_bytes;
	u64 floor_bytes;
	u64 uncovered_bytes;
	u64 unseen_bytes;
	u64 cpu_ns;
	u64 major_faults;
	u64 refaults;
};

/* These flags are stored. A fault with neither MAJOR nor FILE is minor. */
#define TRACE_FAULT_MAJOR 0x1
#define TRACE_FAULT_FILE 0x2
#define TRACE_FAULT_WRITE 0x4
#define TRACE_FAULT_SWAP 0x8

/* A real fault. @lost faults were dropped before it. */
struct trace_fault {
	u64 pid;
	u64 tid;
	u64 address;
	u64 ip;
	u64 kind;
	u64 latency_ns;
	u64 lost;
};

/* Addresses that the program named. @pid 0 means those of TRACE_PAGES. */
struct trace_region {
	u64 pid;
	u64 start;
	u64 end;
	const char *name;
	const char *policy;
};

struct trace_phase {
	u64 pid;
	const char *name;
};

/* The module's records, rate changes and losses included. */
struct trace_records {
	const struct pathmm_trace_record *items;
	size_t count;
};

/* Exact references, by page number, in one address space. */
struct trace_pages {
	const u64 *numbers;
	const u8 *writes;
	size_t count;
};

/**
 * struct trace_event - one event; what it points to lasts until the next read
 * @type: selects the member of the union
 * @cgroup: the inode number of the cgroup, or 0
 * @time_ns: CLOCK_MONOTONIC, or 0. Events of different types may be out of
 *	order by a fraction of a second.
 */
struct trace_event {
	enum trace_type type;
	u64 cgroup;
	u64 time_ns;
	union {
		struct trace_info info;
		struct trace_cgroup group;
		struct trace_records records;
		struct trace_pages pages;
		struct trace_mapping mapping;
		struct trace_usage usage;
		struct trace_fault fault;
		struct trace_region region;
		struct trace_phase phase;
	};
};

#endif
