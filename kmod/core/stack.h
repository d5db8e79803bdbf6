/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An LRU stack of sampled pages, resident or not, with logarithmic rank.
 *
 * Each reference takes the next slot of a time line, and the page gives up
 * the slot that it had. A page's depth is the number of occupied slots after
 * its own. The owner stores each page's slot; the stack itself costs under
 * three bits a slot.
 *
 * A freed page leaves a hole. Freeing does not bring back what the page once
 * pushed out of memory, so deeper pages keep their depth until a later miss
 * takes the free frame.
 */
#ifndef PATHMM_CORE_STACK_H
#define PATHMM_CORE_STACK_H

#include "sample.h"

/* The slot of a page that is not in the stack. */
#define PMM_NO_SLOT 0xffffffffU
#define PMM_STACK_MAX_SLOTS 0x80000000U
#define PMM_STACK_MARKS 2

/**
 * struct pmm_stack - the stack; callers may read, but write only @marks
 * @used: a bit for each slot with a page or a hole
 * @holes: a bit for each hole
 * @hole_words: a bit for each word of @holes that is not zero
 * @tree: Fenwick tree of the bits in each word of @used before the open one
 * @slots: length of the time line
 * @next: the slot of the next reference
 * @nr_used: pages and holes
 * @nr_holes: holes
 * @top_hole: the shallowest hole, if there is any
 * @shift: a new reference stands for 2^@shift pages
 * @max_shift: the same for the oldest slots
 * @coarse_before: slots before element s date from a shift greater than s
 * @marks: values of @next that the owner keeps; they follow a repack
 */
struct pmm_stack {
	u64 *used;
	u64 *holes;
	u64 *hole_words;
	u32 *tree;
	u32 slots;
	u32 next;
	u32 nr_used;
	u32 nr_holes;
	u32 top_hole;
	u32 shift;
	u32 max_shift;
	u32 coarse_before[PMM_MAX_SHIFT];
	u32 marks[PMM_STACK_MARKS];
};

/**
 * struct pmm_reuse - one reference, scaled to the whole workload
 * @distance: the fewest frames with which it hits; 0 for a first touch
 * @shift: it stands for 2^@shift references
 */
struct pmm_reuse {
	u64 distance;
	u32 shift;
};

/* @memory: pmm_stack_bytes(@slots) zeroed bytes, later found at ->used. */
size_t pmm_stack_bytes(u32 slots);
void pmm_stack_init(struct pmm_stack *stack, void *memory, u32 slots,
		    u32 shift);

/* A full stack must be repacked before the next pmm_stack_touch(). */
static inline bool pmm_stack_full(const struct pmm_stack *stack)
{
	return stack->next == stack->slots;
}

/* Moves the page at *@slot, which may be PMM_NO_SLOT, to the top. */
struct pmm_reuse pmm_stack_touch(struct pmm_stack *stack, u32 *slot);

/* The page was freed: it leaves a hole. */
void pmm_stack_free(struct pmm_stack *stack, u32 *slot);

/* The page left the sample: it leaves nothing. */
void pmm_stack_forget(struct pmm_stack *stack, u32 *slot);

/* Pages and holes before @slot: its number after a repack. */
u32 pmm_stack_below(const struct pmm_stack *stack, u32 slot);

/* Pages and holes at or after @slot, scaled to the whole workload. */
u64 pmm_stack_depth(const struct pmm_stack *stack, u32 slot);

/* Pages in the stack, without holes, scaled to the whole workload. */
u64 pmm_stack_pages(const struct pmm_stack *stack);

/*
 * A subset marks some of a stack's pages, by slot. It is made as a stack of as
 * many slots is. A page must leave it before it moves, and after a repack it is
 * built anew.
 */
void pmm_subset_add(struct pmm_stack *subset, const struct pmm_stack *stack,
		    u32 slot);

/* Returns whether @slot, which may be PMM_NO_SLOT, was in it. */
bool pmm_subset_remove(struct pmm_stack *subset, u32 slot);

/* The part of pmm_stack_depth() that is marked. */
u64 pmm_subset_depth(struct pmm_stack *subset, const struct pmm_stack *stack,
		     u32 slot);

/*
 * Changes the sampling rate. When @shift grows, the owner must also forget
 * each page whose level is below it. When it falls, the pages already here
 * keep their old weight until touched, which leaves distances unbiased.
 */
void pmm_stack_set_shift(struct pmm_stack *stack, u32 shift);

/*
 * To repack: call pmm_stack_trim(), initialise @to with more than ->nr_used
 * slots, call pmm_stack_repack(), replace each page's slot by
 * pmm_stack_below(@from, slot), and discard @from.
 */
void pmm_stack_trim(struct pmm_stack *stack);
void pmm_stack_repack(struct pmm_stack *to, const struct pmm_stack *from);

#endif
