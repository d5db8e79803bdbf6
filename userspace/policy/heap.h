/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pages by key, least first. It keeps a page's position plus one in the word
 * of its entry. All zeroes is an empty heap.
 */
#ifndef PATHMM_POLICY_HEAP_H
#define PATHMM_POLICY_HEAP_H

#include "base/support.h"
#include "pathmm_policy.h"

struct page_heap {
	struct heap_item {
		u64 key;
		u32 page;
	} * items;
	size_t count;
	size_t capacity;
};

/* Adds @page, or changes its key. */
void heap_set(const struct pathmm_cache *cache, struct page_heap *heap,
	      u32 page, u64 key);

/* Does nothing if @page is not in the heap. */
void heap_remove(const struct pathmm_cache *cache, struct page_heap *heap,
		 u32 page);

/* Hooks for a policy whose data begins with a heap of all resident pages. */
u32 heap_choose_victim(struct pathmm_cache *cache);
void heap_on_evict(struct pathmm_cache *cache, u32 page);
void heap_exit(struct pathmm_cache *cache);

#endif
