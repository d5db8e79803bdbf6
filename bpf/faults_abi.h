/* SPDX-License-Identifier: GPL-2.0 */
/* What faults.bpf.c and faults.c share. */
#ifndef PATHMM_BPF_FAULTS_ABI_H
#define PATHMM_BPF_FAULTS_ABI_H

#include <linux/types.h>

/* Kinds of fault, numbered as a recording stores them. */
#define FAULT_MAJOR 0x1
#define FAULT_FILE 0x2
#define FAULT_WRITE 0x4
/* The page was in swap, or in the swap cache if the fault is not major. */
#define FAULT_SWAP 0x8

/* Which faults are streamed. All are counted. */
#define FAULTS_STREAM_PAGING 0x1
#define FAULTS_STREAM_ALL 0x2
/* Wake the reader at once, rather than leave it to come by. */
#define FAULTS_URGENT 0x4

#define FAULTS_MAX_CGROUPS 1024
/* How far below the root a watched cgroup can lie. */
#define FAULTS_MAX_DEPTH 32

/**
 * struct fault_event - one fault, however often the kernel retried it
 * @time_ns: CLOCK_MONOTONIC at its start
 * @latency_ns: from then until it was served
 * @address: what was touched
 * @ip: the instruction in user space; the system call, if the kernel touched it
 * @cgroup: the watched cgroup, which may be an ancestor of the thread's own
 * @pid: the process, in the initial PID namespace
 * @tid: the thread
 * @kind: FAULT_MAJOR and the like
 * @reserved: zero
 */
struct fault_event {
	__u64 time_ns;
	__u64 latency_ns;
	__u64 address;
	__u64 ip;
	__u64 cgroup;
	__u32 pid;
	__u32 tid;
	__u32 kind;
	__u32 reserved;
};

/**
 * struct fault_totals - since the cgroup was first watched
 * @faults: of every kind
 * @major: those that had to read the page
 * @major_ns: the time that those took
 * @swap_cached: those that found the page in the swap cache
 * @swap_cached_ns: the time that those took, with any wait for readahead
 * @dropped: events that found the ring full
 * @stream: FAULTS_STREAM_PAGING and the like
 */
struct fault_totals {
	__u64 faults;
	__u64 major;
	__u64 major_ns;
	__u64 swap_cached;
	__u64 swap_cached_ns;
	__u64 dropped;
	__u64 stream;
};

#endif
