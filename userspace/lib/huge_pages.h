/* SPDX-License-Identifier: GPL-2.0 */
/* What huge pages can have added to a cgroup's faults. Not exported. */
#ifndef PATHMM_LIB_HUGE_PAGES_H
#define PATHMM_LIB_HUGE_PAGES_H

#include <stdint.h>

/* The most that can have come with so many @faults, given the text of memory.stat. */
uint64_t libpathmm_huge_bytes(const char *stat, uint64_t faults);

/* The hugetlb pages that it can have given back, if it is charged for them. */
uint64_t libpathmm_hugetlb_bytes(const char *stat);

#endif
