/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The sampled pages of one cgroup, and the sink that hears of them.
 *
 * Nothing in this folder has a lock of its own unless it says so. The owner of
 * the sources holds one lock over every call, for all of them together.
 */
#ifndef PATHMM_SAMPLES_H
#define PATHMM_SAMPLES_H

#include "../compat.h"
#include "files.h"

/**
 * struct pmm_reference - a use of a sampled page
 * @address: 0 unless it came from a page table
 * @mapping_start: of the VMA around @address
 * @mapping_end: likewise
 * @index: what the sampling hash saw of the page
 * @page: the page's number
 * @pid: the process
 * @tid: the thread, or 0
 * @flags: PATHMM_TRACE_DIRTY and the like
 */
struct pmm_reference {
	unsigned long address;
	unsigned long mapping_start;
	unsigned long mapping_end;
	u64 index;
	u32 page;
	pid_t pid;
	pid_t tid;
	u8 flags;
};

/**
 * struct pmm_sink - where references go
 * @reserve: makes room for so many calls of @take; may sleep
 * @take: may keep the page, with &pmm_page.users, until @flush
 * @flush: ends a batch: either all of system calls, or none; may sleep
 * @absorbs: the page is so hot that its accessed bit may stay set for now
 * @remove: the page goes: PATHMM_TRACE_FREE or PATHMM_TRACE_FORGET
 * @thin: pages below this level are about to be forgotten; may sleep
 */
struct pmm_sink {
	void (*reserve)(const struct pmm_sink *sink, u32 count);
	void (*take)(const struct pmm_sink *sink,
		     const struct pmm_reference *reference);
	void (*flush)(const struct pmm_sink *sink);
	bool (*absorbs)(const struct pmm_sink *sink, u32 id);
	void (*remove)(const struct pmm_sink *sink, u32 id, int how);
	void (*thin)(const struct pmm_sink *sink, u32 shift);
};

/**
 * struct pmm_samples - the first six are constant
 * @sink: see there
 * @cgroup: the subtree
 * @salt: samples anonymous pages
 * @count_foreign: file pages count whoever is charged for them
 * @has_past: the cgroup had held memory before the attach
 * @was_at_limit: then it had no room to grow, so its pages may have been evicted
 * @pages: see there
 * @files: theirs
 * @shift: one page in 2^@shift is sampled; may be read without the lock
 * @probes: mappings of the pages
 * @arming: the first sweep is clearing stale bits; the sink hears only of system calls
 * @tight: its pages may be being evicted now
 * @dropped: references lost, scaled; the owner takes them
 * @prefaulted: references to newly mapped file pages; likewise
 */
struct pmm_samples {
	const struct pmm_sink *sink;
	struct cgroup *cgroup;
	u64 salt;
	bool count_foreign;
	bool has_past;
	bool was_at_limit;
	struct pmm_pages pages;
	struct pmm_files files;
	u32 shift;
	u32 probes;
	bool arming;
	bool tight;
	u64 dropped;
	u64 prefaulted;
};

/* Makes room for @count references and as many new pages. May sleep. */
void pmm_samples_reserve(struct pmm_samples *samples, u32 count);

static inline void pmm_samples_refer(struct pmm_samples *samples,
				     const struct pmm_reference *reference)
{
	if (!samples->arming || !reference->address)
		samples->sink->take(samples->sink, reference);
}

/* Gives up one of a page's &pmm_page.users. */
void pmm_samples_put(struct pmm_samples *samples, u32 id);

/* @how is PATHMM_TRACE_FREE or PATHMM_TRACE_FORGET. */
void pmm_samples_remove(struct pmm_samples *samples, u32 id, int how);

/* Whether @folio is charged outside the subtree and is to be left out. */
bool pmm_samples_skip(const struct pmm_samples *samples, struct folio *folio);

static inline void pmm_samples_drop(struct pmm_samples *samples, u64 count)
{
	samples->dropped += count << samples->shift;
}

#endif
