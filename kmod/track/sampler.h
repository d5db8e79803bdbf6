/* SPDX-License-Identifier: GPL-2.0 */
/* The one kernel thread, "kpathmmd", that serves all trackers. */
#ifndef PATHMM_SAMPLER_H
#define PATHMM_SAMPLER_H

int pmm_sampler_init(void);

/* Only once nothing can wake it any more. */
void pmm_sampler_exit(void);

/* From any context, NMI included. */
void pmm_sampler_wake(void);

#endif
