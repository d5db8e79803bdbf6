/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A page replacement policy, for "pathmm sim" and "pathmm pager" alike.
 *
 * A policy overrides only what differs from LRU. This one is MRU:
 *
 *	#include <pathmm_policy.h>
 *
 *	static uint32_t newest(struct pathmm_cache *cache)
 *	{
 *		return cache->lru.newest;
 *	}
 *
 *	PATHMM_PLUGIN(.name = "mine", .choose_victim = newest);
 *
 * Build it with "cc -O2 -shared -fPIC -o mine.so mine.c"; it links with
 * nothing. Several caches may run one policy at once, so keep state in
 * pathmm_cache.data and pathmm_page_data(), not in variables.
 *
 * A page is a small number. Under sampling it stands for 2^shift real pages,
 * as does a frame; offsets and distances always count real pages.
 */
#ifndef PATHMM_POLICY_H
#define PATHMM_POLICY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Within one ABI version, structures grow only at their ends. */
#define PATHMM_POLICY_ABI 1

#define PATHMM_NO_PAGE UINT32_MAX
#define PATHMM_NEVER UINT64_MAX

/**
 * struct pathmm_page - where a page lies
 * @offset: pages from the start of its region
 * @index: its number in its address space or file
 * @object: that address space or file
 * @region: the named range, mapping or file that holds it; it may change
 */
struct pathmm_page {
	uint64_t offset;
	uint64_t index;
	uint32_t object;
	uint32_t region;
};

/**
 * struct pathmm_region - a range of pages that belong together
 * @name: given by the program, or that of the mapping or file
 * @pages: its length, or 0 if unknown
 * @file: whether it is a file or shmem
 */
struct pathmm_region {
	const char *name;
	uint64_t pages;
	bool file;
};

struct pathmm_link {
	uint32_t older;
	uint32_t newer;
};

/* Pages in order. @link is where each keeps its struct pathmm_link. */
struct pathmm_list {
	uint32_t oldest;
	uint32_t newest;
	uint32_t count;
	uint32_t link;
};

#define PATHMM_RESIDENT 0x1
#define PATHMM_DIRTY 0x2
/* Has been resident, and was not freed since. */
#define PATHMM_KNOWN 0x4

/**
 * struct pathmm_entry - what a cache keeps for each page, resident or not
 * @link: in pathmm_cache.lru; the policy's own under PATHMM_OWN_ORDER
 * @flags: PATHMM_RESIDENT and the like; read-only
 * @mark: the policy's own, zero at first
 * @word: likewise
 */
struct pathmm_entry {
	struct pathmm_link link;
	uint16_t flags;
	uint16_t mark;
	uint32_t word;
};

struct pathmm_cache;

/* Reached through the functions at the end of this file. */
struct pathmm_host {
	const struct pathmm_page *(*page)(const struct pathmm_cache *cache,
					  uint32_t page);
	const struct pathmm_region *(*region)(const struct pathmm_cache *cache,
					      uint32_t region);
	uint32_t (*neighbour)(const struct pathmm_cache *cache, uint32_t page,
			      int64_t distance);
	int64_t (*option)(struct pathmm_cache *cache, const char *name,
			  int64_t fallback, int64_t min, int64_t max);
};

/**
 * struct pathmm_cache - the memory that a policy manages; read-only
 * @host: services
 * @data: the policy's own pathmm_policy.data_size bytes, zero at first
 * @entries: see pathmm_entry(); it moves, so keep no pointer between calls
 * @stride: bytes from one entry to the next
 * @lru: the resident pages by last use, unless PATHMM_OWN_ORDER is set
 * @frames: the allocation
 * @resident: frames in use
 * @shift: one page in 2^@shift is sampled
 * @faulted: the page of the latest fault, or PATHMM_NO_PAGE
 * @faults: faults so far, the present one included
 * @next_use: for PATHMM_CLAIRVOYANT, when the present page is next used
 * @phase: the name that the program last announced, or ""
 */
struct pathmm_cache {
	const struct pathmm_host *host;
	void *data;
	char *entries;
	size_t stride;
	struct pathmm_list lru;
	uint32_t frames;
	uint32_t resident;
	uint32_t shift;
	uint32_t faulted;
	uint64_t faults;
	uint64_t next_use;
	const char *phase;
};

/* choose_victim() always chooses, so the host need not keep an LRU list. */
#define PATHMM_OWN_ORDER 0x1
/* Reads pathmm_cache.next_use, and so runs only in the simulator. */
#define PATHMM_CLAIRVOYANT 0x2

/**
 * struct pathmm_policy - a policy; every function may be NULL
 * @abi: set by PATHMM_PLUGIN()
 * @size: likewise
 * @name: a short name
 * @summary: one line about it
 * @flags: PATHMM_OWN_ORDER and the like
 * @data_size: bytes at pathmm_cache.data
 * @page_data_size: bytes at pathmm_page_data(), zero at first
 * @init: reads options and sets up; false on failure
 * @exit: releases what the policy allocated
 * @on_hit: a resident page was used. Live, only some uses are seen.
 * @on_fault: a missing page is wanted. Evictions may follow, then @on_load.
 * @on_load: the page has become resident, by a fault or by prefetching
 * @choose_victim: names a resident page, or PATHMM_NO_PAGE for the least
 *	recently used. It may be asked ahead of need, many times between
 *	faults. There is always a resident page.
 * @on_evict: the page has left memory, whoever chose it
 * @on_free: a known page is gone, after @on_evict if it was resident. Its
 *	entry and data are then zeroed, and its number may come back.
 * @on_allocation: pathmm_cache.frames has changed. Evictions may follow.
 * @on_phase: pathmm_cache.phase has changed
 */
struct pathmm_policy {
	uint32_t abi;
	uint32_t size;
	const char *name;
	const char *summary;
	uint32_t flags;
	uint32_t data_size;
	uint32_t page_data_size;
	bool (*init)(struct pathmm_cache *cache);
	void (*exit)(struct pathmm_cache *cache);
	void (*on_hit)(struct pathmm_cache *cache, uint32_t page);
	void (*on_fault)(struct pathmm_cache *cache, uint32_t page);
	void (*on_load)(struct pathmm_cache *cache, uint32_t page);
	uint32_t (*choose_victim)(struct pathmm_cache *cache);
	void (*on_evict)(struct pathmm_cache *cache, uint32_t page);
	void (*on_free)(struct pathmm_cache *cache, uint32_t page);
	void (*on_allocation)(struct pathmm_cache *cache, uint32_t old_frames);
	void (*on_phase)(struct pathmm_cache *cache);
};

/* Defines a built-in policy. Built as @id.so, its file is a plug-in too. */
#define PATHMM_POLICY(id, ...)                                \
	extern const struct pathmm_policy pathmm_policy_##id; \
	const struct pathmm_policy pathmm_policy_##id = {     \
		.abi = PATHMM_POLICY_ABI,                     \
		.size = sizeof(struct pathmm_policy),         \
		__VA_ARGS__                                   \
	}

/* Defines the policy of a plug-in, whatever its file is called. */
#define PATHMM_PLUGIN(...) PATHMM_POLICY(plugin, __VA_ARGS__)

static inline struct pathmm_entry *
pathmm_entry(const struct pathmm_cache *cache, uint32_t page)
{
	return (struct pathmm_entry *)(cache->entries + page * cache->stride);
}

static inline void *pathmm_page_data(const struct pathmm_cache *cache,
				     uint32_t page)
{
	return pathmm_entry(cache, page) + 1;
}

/* @page may be PATHMM_NO_PAGE. */
static inline bool pathmm_resident(const struct pathmm_cache *cache,
				   uint32_t page)
{
	return page != PATHMM_NO_PAGE &&
	       (pathmm_entry(cache, page)->flags & PATHMM_RESIDENT);
}

static inline const struct pathmm_page *
pathmm_page(const struct pathmm_cache *cache, uint32_t page)
{
	return cache->host->page(cache, page);
}

static inline const struct pathmm_region *
pathmm_region_of(const struct pathmm_cache *cache, uint32_t page)
{
	return cache->host->region(cache, pathmm_page(cache, page)->region);
}

/*
 * The known page of the same region that lies @distance real pages from
 * @page, or PATHMM_NO_PAGE. Under sampling, @distance is rounded away from
 * zero. @page may be PATHMM_NO_PAGE.
 */
static inline uint32_t pathmm_neighbour(const struct pathmm_cache *cache,
					uint32_t page, int64_t distance)
{
	return cache->host->neighbour(cache, page, distance);
}

/*
 * For init(): the number given as POLICY:@name=NUMBER, or @fallback. The host
 * refuses numbers out of range, and options that init() did not ask for.
 */
static inline int64_t pathmm_option(struct pathmm_cache *cache,
				    const char *name, int64_t fallback,
				    int64_t min, int64_t max)
{
	return cache->host->option(cache, name, fallback, min, max);
}

/* Where a list's links are: in the entry, or @offset into the page's data. */
#define PATHMM_ENTRY_LINK 0
#define PATHMM_DATA_LINK(offset) (sizeof(struct pathmm_entry) + (offset))

static inline void pathmm_list_init(struct pathmm_list *list, uint32_t link)
{
	list->oldest = PATHMM_NO_PAGE;
	list->newest = PATHMM_NO_PAGE;
	list->count = 0;
	list->link = link;
}

static inline struct pathmm_link *pathmm_link(const struct pathmm_cache *cache,
					      const struct pathmm_list *list,
					      uint32_t page)
{
	return (struct pathmm_link *)((char *)pathmm_entry(cache, page) +
				      list->link);
}

/* Makes @older and @newer neighbours; PATHMM_NO_PAGE is an end. */
static inline void pathmm_list_join(const struct pathmm_cache *cache,
				    struct pathmm_list *list, uint32_t older,
				    uint32_t newer)
{
	if (older == PATHMM_NO_PAGE)
		list->oldest = newer;
	else
		pathmm_link(cache, list, older)->newer = newer;
	if (newer == PATHMM_NO_PAGE)
		list->newest = older;
	else
		pathmm_link(cache, list, newer)->older = older;
}

/* Puts @page just after @older, or first if that is PATHMM_NO_PAGE. */
static inline void pathmm_list_insert(const struct pathmm_cache *cache,
				      struct pathmm_list *list, uint32_t older,
				      uint32_t page)
{
	uint32_t newer = older == PATHMM_NO_PAGE ?
				 list->oldest :
				 pathmm_link(cache, list, older)->newer;

	pathmm_list_join(cache, list, older, page);
	pathmm_list_join(cache, list, page, newer);
	list->count++;
}

/* Adds @page as the newest. */
static inline void pathmm_list_add(const struct pathmm_cache *cache,
				   struct pathmm_list *list, uint32_t page)
{
	pathmm_list_join(cache, list, list->newest, page);
	pathmm_list_join(cache, list, page, PATHMM_NO_PAGE);
	list->count++;
}

static inline void pathmm_list_remove(const struct pathmm_cache *cache,
				      struct pathmm_list *list, uint32_t page)
{
	struct pathmm_link link = *pathmm_link(cache, list, page);

	pathmm_list_join(cache, list, link.older, link.newer);
	list->count--;
}

/* Makes @page, which is in @from, the newest of @to. They may be one list. */
static inline void pathmm_list_move(const struct pathmm_cache *cache,
				    struct pathmm_list *from,
				    struct pathmm_list *to, uint32_t page)
{
	pathmm_list_remove(cache, from, page);
	pathmm_list_add(cache, to, page);
}

#endif
