/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The records of the debugfs file "trace", in the machine's byte order. */
#ifndef PATHMM_UAPI_TRACE_H
#define PATHMM_UAPI_TRACE_H

#include <linux/types.h>

#define PATHMM_TRACE_VERSION 1

/* Readers skip types that they do not know. */
enum pathmm_trace_type {
	/* First record. @id: the version. @index: the page size. */
	PATHMM_TRACE_START,
	/* A reference left the PAL for the LRU stack. */
	PATHMM_TRACE_ACCESS,
	/* Page @id was freed. The number may come back as another page. */
	PATHMM_TRACE_FREE,
	/* Page @id left the sample. The number may come back likewise. */
	PATHMM_TRACE_FORGET,
	/* The sampling rate is now one in 2^@shift. */
	PATHMM_TRACE_RATE,
	/* @index records were dropped here because the reader was slow. */
	PATHMM_TRACE_LOST,
};

/* Of a file or shmem; anonymous otherwise. */
#define PATHMM_TRACE_FILE 0x01
/* Written by write(), or mapped by a dirty page table entry. */
#define PATHMM_TRACE_DIRTY 0x02
/* Part of a huge page, whose parts share one accessed bit. */
#define PATHMM_TRACE_HUGE 0x04
/* Reached by read() or write(): @tid is known and @address is not. */
#define PATHMM_TRACE_SYSCALL 0x08
/* The module had seen no earlier reference to the page. */
#define PATHMM_TRACE_FIRST 0x10
/* It was in swap at the look before: a real miss. */
#define PATHMM_TRACE_SWAPPED_IN 0x20

/**
 * struct pathmm_trace_record - one event
 * @time_ns: CLOCK_MONOTONIC of the scan that saw it
 * @address: virtual address in process @pid, or 0
 * @inode: inode number of a file page
 * @index: page offset in the file; for an anonymous page, the number that
 *	the sampling hash saw, which is @address in pages unless mremap() has
 *	moved it. A sampled page stands for the aligned run of 2^@shift
 *	indexes around it.
 * @id: names the page, however many processes map it
 * @device: st_dev of a file page
 * @pid: the process, in the initial PID namespace
 * @tid: the thread, or 0 if unknown
 * @type: an enum pathmm_trace_type
 * @flags: PATHMM_TRACE_FILE and the like
 * @shift: one page in 2^@shift is being sampled
 * @level: the greatest shift at which this page is sampled
 * @reserved: zero
 */
struct pathmm_trace_record {
	__u64 time_ns;
	__u64 address;
	__u64 inode;
	__u64 index;
	__u32 id;
	__u32 device;
	__u32 pid;
	__u32 tid;
	__u8 type;
	__u8 flags;
	__u8 shift;
	__u8 level;
	__u32 reserved;
};

#endif
