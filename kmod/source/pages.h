/* SPDX-License-Identifier: GPL-2.0 */
/* The sampled pages of one cgroup, by number and by key. */
#ifndef PATHMM_PAGES_H
#define PATHMM_PAGES_H

#include <linux/bitops.h>
#include <linux/sched.h>
#include <linux/types.h>

#include "../core/cohort.h"

#define PMM_NO_ID U32_MAX
#define PMM_CHUNK_PAGES 4096

/* A file page's key is this bit, the file's number and the page's index. */
#define PMM_KEY_FILE BIT_ULL(63)
#define PMM_KEY_INDEX_BITS 39

/* In use, and to be found by its key. */
#define PMM_PAGE_LIVE BIT(0)
/* The sink has a reference to it in hand. */
#define PMM_PAGE_QUEUED BIT(1)
/* Last seen as part of a huge page. */
#define PMM_PAGE_HUGE BIT(2)
/* A KVM guest may be using it behind our back. */
#define PMM_PAGE_UNSEEN BIT(3)
/* Given back with MADV_FREE, so that the kernel lists it as cache. */
#define PMM_PAGE_LAZY BIT(4)
/* That, and not written since: the kernel would simply drop it. */
#define PMM_PAGE_DISCARDABLE BIT(5)
/* Seen as a small page; once it is huge, the owner clears one of these a second. */
#define PMM_PAGE_WAS_SMALL (BIT(6) | BIT(7))

/**
 * struct pmm_page - one sampled page, however often it is mapped
 * @key: a file page's name; for an anonymous page, a hash of where it was
 *	last seen, by which its other mappings find it
 * @slot: the sink's: its place in the fast tier's stack, or PMM_NO_SLOT
 * @next: the next page in its hash chain or in the free list
 * @users: probes and queued references; the number stays taken while any last
 * @mark: the sink's once the page is made: its place in the slow tier
 * @level: the greatest shift at which it is sampled
 * @split: last seen as a part of a huge page, with a bit of its own
 * @borrowed: last seen charged to a cgroup outside the subtree
 * @flags: PMM_PAGE_LIVE and the like
 *
 * Packed because full mode keeps one for every page.
 */
struct pmm_page {
	u64 key;
	u32 slot;
	u32 next;
	u16 users;
	struct pmm_mark mark;
	u8 level : 6;
	u8 split : 1;
	u8 borrowed : 1;
	u8 flags;
} __packed __aligned(2);

/* PMM_CHUNK_PAGES pages, and a bit for each that is PMM_PAGE_LIVE. */
struct pmm_chunk {
	struct pmm_page *pages;
	unsigned long *live;
};

/**
 * struct pmm_pages - the table
 * @chunks: @max_chunks of them
 * @buckets: heads of the hash chains
 * @max_chunks: see @chunks
 * @nr_buckets: a power of two
 * @capacity: pages allocated
 * @end: numbers from here on have never been used
 * @free: head of the free list
 * @taken: numbers in use
 * @live: pages that are PMM_PAGE_LIVE
 */
struct pmm_pages {
	struct pmm_chunk *chunks;
	u32 *buckets;
	u32 max_chunks;
	u32 nr_buckets;
	u32 capacity;
	u32 end;
	u32 free;
	u32 taken;
	u32 live;
};

static inline struct pmm_page *pmm_page(const struct pmm_pages *pages, u32 id)
{
	return &pages->chunks[id / PMM_CHUNK_PAGES].pages[id % PMM_CHUNK_PAGES];
}

/* The first live page from @id on, or PMM_NO_ID. May sleep. */
static inline u32 pmm_pages_next(const struct pmm_pages *pages, u32 id)
{
	while (id < pages->end) {
		u32 place = id % PMM_CHUNK_PAGES;
		unsigned long live = pages->chunks[id / PMM_CHUNK_PAGES]
					     .live[place / BITS_PER_LONG] >>
				     place % BITS_PER_LONG;

		if (!place)
			cond_resched();
		if (live)
			return id + __ffs(live);
		id = (id | (BITS_PER_LONG - 1)) + 1;
	}
	return PMM_NO_ID;
}

/* May sleep. The page in hand may be removed. */
#define pmm_for_each_page(id, pages) \
	for (u32 id = 0; (id = pmm_pages_next(pages, id)) != PMM_NO_ID; id++)

static inline bool pmm_page_is_file(const struct pmm_page *page)
{
	return page->key & PMM_KEY_FILE;
}

/* Whether it lies in an anonymous huge page that could be split. */
static inline bool pmm_page_is_whole(const struct pmm_page *page)
{
	return page->flags & PMM_PAGE_HUGE && !page->split &&
	       !pmm_page_is_file(page);
}

static inline void pmm_page_age_collapse(struct pmm_page *page)
{
	u8 left = page->flags & PMM_PAGE_WAS_SMALL;

	if (page->flags & PMM_PAGE_HUGE)
		page->flags -= left & -left;
}

int pmm_pages_init(struct pmm_pages *pages, u32 limit);
void pmm_pages_exit(struct pmm_pages *pages);
size_t pmm_pages_bytes(const struct pmm_pages *pages);

/* Tries to make room for @count more. May sleep. */
void pmm_pages_reserve(struct pmm_pages *pages, u32 count);

/* Both return PMM_NO_ID on failure. */
u32 pmm_pages_find(const struct pmm_pages *pages, u64 key);
u32 pmm_pages_add(struct pmm_pages *pages, u64 key, u32 level,
		  struct pmm_mark mark);

void pmm_pages_rekey(struct pmm_pages *pages, u32 id, u64 key);

/* A page is first unlisted, and its number released once it has no users. */
void pmm_pages_unlist(struct pmm_pages *pages, u32 id);
void pmm_pages_release(struct pmm_pages *pages, u32 id);

#endif
