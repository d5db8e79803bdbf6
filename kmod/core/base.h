/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that the core takes from its host, be that the kernel or a program.
 * The core never allocates or locks: its callers do both.
 */
#ifndef PATHMM_CORE_BASE_H
#define PATHMM_CORE_BASE_H

#ifdef __KERNEL__
#include <linux/bitops.h>
#include <linux/string.h>
#include <linux/types.h>

#define pmm_popcount(word) ((u32)hweight64(word))
#else
#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s32 s32;
typedef __s64 s64;

#define pmm_popcount(word) ((u32)__builtin_popcountll(word))
#endif

#define PMM_PPM 1000000ULL
#define PMM_MS 1000000ULL
/* More than any count, and safe to add to one. */
#define PMM_HUGE (1ULL << 62)

/* The position of the highest set bit; @word must have one. */
static inline u32 pmm_log2(u64 word)
{
	return 63 - __builtin_clzll(word);
}

static inline u64 pmm_min(u64 a, u64 b)
{
	return a < b ? a : b;
}

static inline u64 pmm_max(u64 a, u64 b)
{
	return a > b ? a : b;
}

/* @high wins if the two cross. */
static inline u64 pmm_clamp(u64 value, u64 low, u64 high)
{
	return pmm_min(pmm_max(value, low), high);
}

/* By how much @a exceeds @b, if it does. */
static inline u64 pmm_excess(u64 a, u64 b)
{
	return a > b ? a - b : 0;
}

/* @value * @times / @over, up to PMM_HUGE. */
static inline u64 pmm_scale(u64 value, u64 times, u64 over)
{
	while ((value | times) >> 32 && value && times &&
	       pmm_log2(value) + pmm_log2(times) > 62) {
		if (value > times)
			value >>= 1;
		else
			times >>= 1;
		over >>= 1;
	}
	return over ? pmm_min(value * times / over, PMM_HUGE) : PMM_HUGE;
}

/* Rounded down. */
static inline u64 pmm_sqrt(u64 square)
{
	u64 root = 0;

	for (u64 bit = 1ULL << (pmm_log2(square | 1) / 2); bit; bit >>= 1)
		if ((root | bit) * (root | bit) <= square)
			root |= bit;
	return root;
}

/* Every bit of the result depends on every bit of @value. */
static inline u64 pmm_mix(u64 value)
{
	value = (value ^ value >> 32) * 0x9e3779b97f4a7c15ULL;
	value = (value ^ value >> 29) * 0xbf58476d1ce4e5b9ULL;
	return value ^ value >> 32;
}

#endif
