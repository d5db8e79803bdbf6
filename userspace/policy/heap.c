// SPDX-License-Identifier: GPL-2.0
#include "heap.h"

/* Four children share a cache line. */
#define FANOUT 4

static void put(const struct pathmm_cache *cache, struct page_heap *heap,
		size_t at, struct heap_item item)
{
	heap->items[at] = item;
	pathmm_entry(cache, item.page)->word = at + 1;
}

static void settle(const struct pathmm_cache *cache, struct page_heap *heap,
		   size_t at, struct heap_item item)
{
	const struct heap_item *items = heap->items;

	while (at && items[(at - 1) / FANOUT].key > item.key) {
		put(cache, heap, at, items[(at - 1) / FANOUT]);
		at = (at - 1) / FANOUT;
	}
	while (FANOUT * at + 1 < heap->count) {
		size_t least = FANOUT * at + 1;
		size_t end = pmm_min(least + FANOUT, heap->count);

		for (size_t child = least + 1; child < end; child++)
			if (items[child].key < items[least].key)
				least = child;
		if (items[least].key >= item.key)
			break;
		put(cache, heap, at, items[least]);
		at = least;
	}
	put(cache, heap, at, item);
}

void heap_set(const struct pathmm_cache *cache, struct page_heap *heap,
	      u32 page, u64 key)
{
	size_t word = pathmm_entry(cache, page)->word ?: ++heap->count;

	RESERVE(heap->items, heap->capacity, heap->count);
	settle(cache, heap, word - 1, (struct heap_item){ key, page });
}

void heap_remove(const struct pathmm_cache *cache, struct page_heap *heap,
		 u32 page)
{
	u32 word = pathmm_entry(cache, page)->word;

	if (!word)
		return;
	pathmm_entry(cache, page)->word = 0;
	if (word != heap->count--)
		settle(cache, heap, word - 1, heap->items[heap->count]);
}

u32 heap_choose_victim(struct pathmm_cache *cache)
{
	const struct page_heap *heap = cache->data;

	return heap->items[0].page;
}

void heap_on_evict(struct pathmm_cache *cache, u32 page)
{
	heap_remove(cache, cache->data, page);
}

void heap_exit(struct pathmm_cache *cache)
{
	struct page_heap *heap = cache->data;

	free(heap->items);
}
