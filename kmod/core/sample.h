/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Spatial hash sampling, stratified and nested.
 *
 * At shift s, exactly one page of each aligned run of 2^s pages is sampled,
 * so a contiguous range is measured without sampling noise. The hash picks a
 * half of the run, then a half of that half, and so on. Hence no stride can
 * hide from it, and the sample at s + 1 is a part of the sample at s.
 */
#ifndef PATHMM_CORE_SAMPLE_H
#define PATHMM_CORE_SAMPLE_H

#include "base.h"

#define PMM_MAX_SHIFT 24

/* Which half, 0 or 1, of the 2^(@bit + 1) pages around @index is chosen. */
static inline u64 pmm_sample_half(u64 salt, u64 index, u32 bit)
{
	return pmm_mix(salt + ((index >> bit | 1) << 5) + bit) & 1;
}

/* The greatest shift at which page @index of object @salt is sampled. */
static inline u32 pmm_sample_level(u64 salt, u64 index)
{
	u32 bit = 0;

	while (bit < PMM_MAX_SHIFT &&
	       (index >> bit & 1) == pmm_sample_half(salt, index, bit))
		bit++;
	return bit;
}

/* The sampled page of the run that holds @index. */
static inline u64 pmm_sample_pick(u64 salt, u64 index, u32 shift)
{
	index = index >> shift << shift;
	while (shift--)
		index |= pmm_sample_half(salt, index, shift) << shift;
	return index;
}

/* The first sampled page at or after @index. */
static inline u64 pmm_sample_next(u64 salt, u64 index, u32 shift)
{
	u64 pick = pmm_sample_pick(salt, index, shift);

	if (pick >= index)
		return pick;
	return pmm_sample_pick(salt, index + (1ULL << shift), shift);
}

/* Whether a page from *@first to @last is sampled. Moves *@first to it. */
static inline bool pmm_sample_within(u64 salt, u64 *first, u64 last, u32 shift)
{
	/* The usual case, and two hashes on average whatever the shift. */
	if (*first == last)
		return pmm_sample_level(salt, last) >= shift;
	*first = pmm_sample_next(salt, *first, shift);
	return *first <= last;
}

#endif
