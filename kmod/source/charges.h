/* SPDX-License-Identifier: GPL-2.0 */
/* From the kernel's charges to the peaks of the sources that they are for. */
#ifndef PATHMM_CHARGES_H
#define PATHMM_CHARGES_H

#include "source.h"

struct ftrace_regs;

/* For a call of page_counter_try_charge(). Under RCU, in any context. */
struct pmm_source *pmm_source_of_charge(struct ftrace_regs *regs);
void pmm_on_charge(struct pmm_source *source, struct ftrace_regs *regs);

/* Before the hook is placed, and after its last call has returned. */
void pmm_charges_start(void);
void pmm_charges_stop(void);

#endif
