// SPDX-License-Identifier: GPL-2.0
#include <linux/sched.h>
#include <linux/slab.h>

#include "../core/stack.h"
#include "memory.h"
#include "pages.h"

#define CHUNK_BYTES (PMM_CHUNK_PAGES * sizeof(struct pmm_page))
#define MIN_BUCKETS 1024
/* Long chains keep full mode small, and most references skip the hash. */
#define MAX_CHAIN 8

static u32 *bucket_of(const struct pmm_pages *pages, u64 key)
{
	return &pages->buckets[pmm_mix(key) & (pages->nr_buckets - 1)];
}

static void link_page(struct pmm_pages *pages, u32 id)
{
	struct pmm_page *page = pmm_page(pages, id);
	u32 *bucket = bucket_of(pages, page->key);

	page->next = *bucket;
	*bucket = id;
}

static void unlink_page(struct pmm_pages *pages, u32 id)
{
	struct pmm_page *page = pmm_page(pages, id);
	u32 *bucket = bucket_of(pages, page->key);
	struct pmm_page *before;

	if (*bucket == id) {
		*bucket = page->next;
		return;
	}
	before = pmm_page(pages, *bucket);
	while (before->next != id)
		before = pmm_page(pages, before->next);
	before->next = page->next;
}

static int rehash(struct pmm_pages *pages, u32 nr_buckets)
{
	u32 *buckets = pmm_alloc(nr_buckets * sizeof(u32));

	if (!buckets)
		return -ENOMEM;
	memset32(buckets, PMM_NO_ID, nr_buckets);
	kvfree(pages->buckets);
	pages->buckets = buckets;
	pages->nr_buckets = nr_buckets;
	pmm_for_each_page(id, pages)
		link_page(pages, id);
	return 0;
}

int pmm_pages_init(struct pmm_pages *pages, u32 limit)
{
	pages->free = PMM_NO_ID;
	pages->max_chunks = DIV_ROUND_UP(limit, PMM_CHUNK_PAGES);
	pages->chunks = pmm_alloc(pages->max_chunks * sizeof(*pages->chunks));
	return pages->chunks ? rehash(pages, MIN_BUCKETS) : -ENOMEM;
}

static void free_chunk(struct pmm_chunk *chunk)
{
	kvfree(chunk->pages);
	kvfree(chunk->live);
}

void pmm_pages_exit(struct pmm_pages *pages)
{
	for (u32 i = 0; i < pages->capacity / PMM_CHUNK_PAGES; i++)
		free_chunk(&pages->chunks[i]);
	kvfree(pages->chunks);
	kvfree(pages->buckets);
}

size_t pmm_pages_bytes(const struct pmm_pages *pages)
{
	return pages->capacity * sizeof(struct pmm_page) +
	       pages->capacity / BITS_PER_BYTE +
	       pages->nr_buckets * sizeof(u32) +
	       pages->max_chunks * sizeof(*pages->chunks);
}

void pmm_pages_reserve(struct pmm_pages *pages, u32 count)
{
	u32 number = pages->capacity / PMM_CHUNK_PAGES;
	struct pmm_chunk *chunk;

	if (pages->live > pages->nr_buckets * MAX_CHAIN)
		rehash(pages, pages->nr_buckets * 2);
	if (pages->taken + count <= pages->capacity ||
	    number == pages->max_chunks)
		return;
	chunk = &pages->chunks[number];
	chunk->pages = pmm_alloc(CHUNK_BYTES);
	chunk->live = pmm_alloc(PMM_CHUNK_PAGES / BITS_PER_BYTE);
	if (chunk->pages && chunk->live)
		pages->capacity += PMM_CHUNK_PAGES;
	else
		free_chunk(chunk);
}

u32 pmm_pages_find(const struct pmm_pages *pages, u64 key)
{
	u32 id = *bucket_of(pages, key);

	while (id != PMM_NO_ID && pmm_page(pages, id)->key != key)
		id = pmm_page(pages, id)->next;
	return id;
}

u32 pmm_pages_add(struct pmm_pages *pages, u64 key, u32 level,
		  struct pmm_mark mark)
{
	u32 id = pages->free;

	if (id != PMM_NO_ID)
		pages->free = pmm_page(pages, id)->next;
	else if (pages->end < pages->capacity)
		id = pages->end++;
	else
		return PMM_NO_ID;

	*pmm_page(pages, id) = (struct pmm_page){
		.key = key,
		.slot = PMM_NO_SLOT,
		.mark = mark,
		.level = level,
		.flags = PMM_PAGE_LIVE,
	};
	link_page(pages, id);
	__set_bit(id % PMM_CHUNK_PAGES,
		  pages->chunks[id / PMM_CHUNK_PAGES].live);
	pages->taken++;
	pages->live++;
	return id;
}

void pmm_pages_rekey(struct pmm_pages *pages, u32 id, u64 key)
{
	unlink_page(pages, id);
	pmm_page(pages, id)->key = key;
	link_page(pages, id);
}

void pmm_pages_unlist(struct pmm_pages *pages, u32 id)
{
	unlink_page(pages, id);
	pmm_page(pages, id)->flags &= ~PMM_PAGE_LIVE;
	__clear_bit(id % PMM_CHUNK_PAGES,
		    pages->chunks[id / PMM_CHUNK_PAGES].live);
	pages->live--;
}

void pmm_pages_release(struct pmm_pages *pages, u32 id)
{
	pmm_page(pages, id)->next = pages->free;
	pages->free = id;
	pages->taken--;
}
