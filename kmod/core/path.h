/* SPDX-License-Identifier: GPL-2.0 */
/*
 * PATH's three structures. A reference that misses the page access buffer
 * (PAB) and then the filter is appended to the page access log (PAL), which
 * its owner drains when it is full. Hot pages thus never reach the log.
 */
#ifndef PATHMM_CORE_PATH_H
#define PATHMM_CORE_PATH_H

#include "base.h"

#define PMM_PAB_ENTRIES 2048
#define PMM_PAB_WAYS 8
#define PMM_FILTER_ENTRIES 64
#define PMM_PAL_ENTRIES 128

/* Marks an empty entry; no page may have this number. */
#define PMM_NO_PAGE (~0ULL)

/**
 * struct pmm_buffer - a set-associative buffer of pages, LRU within a set
 * @pages: @sets times @ways entries, each set's most recent first
 * @sets: 1 makes it fully associative, as the filter is
 * @ways: 0 makes a buffer that holds nothing
 */
struct pmm_buffer {
	u64 *pages;
	u32 sets;
	u32 ways;
};

/* @pages has room for @entries, which is rounded down to whole sets. */
void pmm_buffer_init(struct pmm_buffer *buffer, u64 *pages, u32 entries,
		     u32 ways);

/* Returns true on a hit. *@evicted is the page pushed out, or PMM_NO_PAGE. */
bool pmm_buffer_access(struct pmm_buffer *buffer, u64 page, u64 *evicted);
bool pmm_buffer_holds(const struct pmm_buffer *buffer, u64 page);
void pmm_buffer_remove(struct pmm_buffer *buffer, u64 page);

static inline u32 pmm_buffer_entries(const struct pmm_buffer *buffer)
{
	return buffer->sets * buffer->ways;
}

/**
 * struct pmm_pal - the page access log
 * @entries: whatever the owner logs for a reference
 * @count: entries in use; the owner zeroes it after draining
 * @capacity: room in @entries
 */
struct pmm_pal {
	u64 *entries;
	u32 count;
	u32 capacity;
};

struct pmm_path {
	struct pmm_buffer pab;
	struct pmm_buffer filter;
	struct pmm_pal pal;
};

enum pmm_path_result {
	PMM_PATH_PAB_HIT,
	PMM_PATH_FILTER_HIT,
	PMM_PATH_LOGGED,
	/* Logged, and the PAL must be drained before the next access. */
	PMM_PATH_PAL_FULL,
};

/* Passes a reference to @page along; if it gets that far, logs @entry. */
enum pmm_path_result pmm_path_access(struct pmm_path *path, u64 page,
				     u64 entry);

#endif
