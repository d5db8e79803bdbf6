/* SPDX-License-Identifier: GPL-2.0 */
/* What a pager works with, and pathmmd must allow for. */
#ifndef PATHMM_EVICT_PAGER_TERMS_H
#define PATHMM_EVICT_PAGER_TERMS_H

/* Under auto, the share of the limit that is kept free for what comes in. */
#define HEADROOM (1.0 / 16)

/*
 * The options of its attach. It needs more scans than the shared budget pays for,
 * yet a job that it cannot help must lose less than 5% of a CPU in all. A page in
 * the PAB would seem unused. It frees nothing by evicting a page that another cgroup
 * pays for, and it evicts huge pages whole.
 */
#define PAGER_ATTACH "budget_ppm=30000 pab=0 foreign=skip huge=whole"

#endif
