/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PATHMM_WORKLOADS_COMPUTE_H
#define PATHMM_WORKLOADS_COMPUTE_H

#include <stdint.h>

/*
 * Keeps the CPU busy with a chain of multiplications, each of five instructions.
 * An emulator that counts instructions pays mostly for branches. So the loop is
 * unrolled, and no-ops, which cost a real CPU nothing here, take their place.
 */
static inline void compute(uint64_t value, uint64_t count)
{
	const uint64_t factor = 0x9e3779b97f4a7c15ULL;

	for (; count >= 50; count -= 50) {
#pragma GCC unroll 50
		for (int i = 0; i < 50; i++) {
			value = value * factor + count;
			asm volatile("nop; nop; nop" : "+r"(value));
		}
	}
	for (; count; count--) {
		value = value * factor + count;
		asm volatile("" : "+r"(value));
	}
}

#endif
