/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A CPU sets an accessed bit only when it fills its TLB, so a page whose bit
 * was cleared looks dead until its TLB entry goes. Nothing but our statistics
 * depends on that, hence nobody waits for it.
 */
#ifndef PATHMM_TLB_H
#define PATHMM_TLB_H

#include <linux/mm_types.h>

int pmm_tlb_init(void);
void pmm_tlb_exit(void);

/* Notes an address; all between two pmm_tlb_post() are of one mm. */
void pmm_tlb_add(struct mm_struct *mm, unsigned long address);

/* Leaves the noted addresses for the CPUs that may have them cached. */
void pmm_tlb_post(struct mm_struct *mm);

/* Interrupts those CPUs, once each. Returns what flushes have cost them lately. */
u64 pmm_tlb_send(void);

#endif
