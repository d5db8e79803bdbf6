/* SPDX-License-Identifier: GPL-2.0 */
/* How the module allocates, and how it walks what it has allocated. */
#ifndef PATHMM_MEMORY_H
#define PATHMM_MEMORY_H

#include <linux/gfp.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

/* An observer is never worth an OOM kill. */
#define PMM_GFP (GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)
/* Nor is it worth reclaim while a workload's lock is held. */
#define PMM_GFP_LOCKED (GFP_NOWAIT | __GFP_NOWARN)

/*
 * Zeroed, and for kvfree(). kvzalloc() would first reclaim and compact, at the
 * workloads' expense, for the sake of contiguous pages.
 */
static inline void *pmm_alloc(size_t bytes)
{
	if (bytes <= PAGE_SIZE)
		return kzalloc(bytes, PMM_GFP);
	return __vmalloc(bytes, PMM_GFP | __GFP_ZERO);
}

/* For loops over all pages, of which full mode has millions. */
static inline void pmm_relax(u32 iteration)
{
	if (iteration % 4096 == 4095)
		cond_resched();
}

#endif
