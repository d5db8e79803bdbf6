/* SPDX-License-Identifier: GPL-2.0 */
/* Every number that the pager's decisions rest on. */
#ifndef PATHMM_PAGER_TUNING_H
#define PATHMM_PAGER_TUNING_H

#include "base/clock.h"
#include "evict/pager_terms.h"

/*
 * A sample stands for a run of pages, and 256 to 512 runs fit in the limit.
 * The module watches 1024 for its dead list, so the job may be twice as large.
 */
#define MIN_FRAMES 256
/* A named policy bears more: runs of 2^5 pages, while at most 2048 fit. */
#define USUAL_SHIFT 5
#define MAX_FRAMES 2048

/* The cgroup is read at least this often, so that a new limit is followed. */
#define STEER_NS (NS_PER_S / 4)
/* While pages come in fast it is read sooner, but no sooner than this. */
#define MIN_STEER_NS (5 * NS_PER_MS)
/* The dead list costs more to read, and older victims do nearly as well. */
#define READINGS_PER_LIST 4
/* Processes and files are looked up anew this often; they may have moved. */
#define EXPIRE_NS (2 * NS_PER_S)
/* Faults that only feed a policy are not worth a wakeup each. */
#define FAULT_POLL_MS 10

/* The pager may take this share more than LRU would, while the module lags. */
#define LEEWAY (3.0 / 16)

/* Under a named policy, the headroom follows what comes in between two scans. */
#define MIN_HEADROOM (1.0 / 32)
#define MAX_HEADROOM (1.0 / 8)
/* The share that is added at most while the kernel evicts pages too. */
#define MAX_MARGIN (1.0 / 4)
/* One part in so many of the limit is paged out at once, to save calls. */
#define BATCHES 128

/* A cgroup that takes longer to take in its limit's worth is at ease. */
#define EASY_TURNOVER_S 600
/* After so long at ease, sampling is not worth its cost. */
#define CALM_NS (30 * NS_PER_S)
/* Nor is it once the limit's worth has been read back so often to no avail. */
#define VAIN_TURNOVERS 4
/* Rests double from the first to the longest, to make vain looks rare. */
#define FIRST_REST_NS (15 * NS_PER_S)
#define MAX_REST_NS (240 * NS_PER_S)

/* A sample speaks for its run if this share of the runs die beside another. */
#define MIN_IN_ORDER 0.5
/* So many samples tell a share to about a tenth. */
#define SAMPLES_TO_JUDGE 32
/* No file's first run dies beside another, so this many files can feign scatter. */
#define MANY_FILES ((1 - MIN_IN_ORDER) * SAMPLES_TO_JUDGE)

#endif
