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
 * @hold: so many more pages of this class were there before the attach
 */
struct pmm_sink {
	void (*reserve)(const struct pmm_sink *sink, u32 count);
	void (*take)(const struct pmm_sink *sink,
		     const struct pmm_reference *reference);
	void (*flush)(const struct pmm_sink *sink);
	bool (*absorbs)(const struct pmm_sink *sink, u32 id);
	void (*remove)(const struct pmm_sink *sink, u32 id, int how);
	void (*thin)(const struct pmm_sink *sink, u32 shift);
	void (*hold)(const struct pmm_sink *sink, u32 class, u64 pages);
};

/* Or else a cgroup that keeps making huge pages would never get a curve. */
#define PMM_SETTLING_ROUNDS 12

/**
 * struct pmm_splits - which huge pages the next pass is to split
 * @quota: so many, spread evenly
 * @among: the number that there are
 * @credit: grows by @quota at each, and pays @among for a split
 * @made: those that it has split
 * @again: also those that khugepaged has joined; without this, none at all
 * @settling: rounds for which the splitting that follows the attach may still go on;
 *	meanwhile huge pages do not count
 */
struct pmm_splits {
	u32 quota;
	u32 among;
	u32 credit;
	u32 made;
	bool again;
	u8 settling;
};

/**
 * struct pmm_samples - the first seven are constant
 * @sink: see there
 * @cgroup: the subtree
 * @salt: a secret, from which the salts of anonymous pages are made
 * @skip_foreign: file pages do not count if another cgroup is charged for them
 * @attached_at: the date of the attach, in seconds
 * @has_past: the cgroup had held memory before the attach
 * @was_at_limit: then it had no room to grow, so its pages may have been evicted
 * @pages: see there
 * @files: theirs
 * @shift: one page in 2^@shift is sampled; may be read without the lock
 * @probes: mappings of the pages
 * @arming: the first sweep is clearing stale bits; the sink hears only of system calls
 * @splits: the owner's plan for huge pages
 * @tight: its pages may be being evicted now
 * @dropped: references lost, scaled; the owner takes them
 * @prefaulted: references to newly mapped file pages; likewise
 */
struct pmm_samples {
	const struct pmm_sink *sink;
	struct cgroup *cgroup;
	u64 salt;
	bool skip_foreign;
	time64_t attached_at;
	bool has_past;
	bool was_at_limit;
	struct pmm_pages pages;
	struct pmm_files files;
	u32 shift;
	u32 probes;
	bool arming;
	struct pmm_splits splits;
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

/* Whether @folio is charged outside the subtree. */
bool pmm_samples_is_foreign(const struct pmm_samples *samples,
			    struct folio *folio);

/**
 * struct pmm_loan - for a page that another cgroup pays for today; else all zero
 * @pages: all that its file has in memory, or 0 if the page stands for itself alone
 * @borrowed: set
 * @old: the cgroup may have been using those pages before the attach
 *
 * After a reboot the cgroup pays itself. So a borrowed page counts like its own, and an
 * old loan is added to what it held at the attach: the pages may all be in use.
 */
struct pmm_loan {
	u32 pages : 30;
	u32 borrowed : 1;
	u32 old : 1;
};

/* For all of a file that has a foreign page. In any task. */
struct pmm_loan pmm_loan_of(const struct pmm_samples *samples,
			    struct address_space *mapping, bool writable);

/* Notes who pays for a file's page, before the sink hears of its use. */
void pmm_samples_borrow(struct pmm_samples *samples, u32 id,
			struct pmm_loan loan);

static inline void pmm_samples_drop(struct pmm_samples *samples, u64 count)
{
	samples->dropped += count << samples->shift;
}

#endif
