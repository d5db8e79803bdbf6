/* SPDX-License-Identifier: GPL-2.0 */
/* Gives the parts of some huge pages accessed bits of their own. See core/huge.h. */
#ifndef PATHMM_SPLIT_H
#define PATHMM_SPLIT_H

#include "pagetable.h"

/* Splits the mappings of those that hold a probe, by &pmm_samples.splits. */
void pmm_split_space(struct pmm_walk *walk);

#endif
