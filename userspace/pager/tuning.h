/* SPDX-License-Identifier: GPL-2.0 */
/* Every number that the pager's decisions rest on. */
#ifndef PATHMM_PAGER_TUNING_H
#define PATHMM_PAGER_TUNING_H

#include "base/clock.h"

/* Runs of 2^5 pages are cheap to follow, while 256 to 2048 of them fit. */
#define USUAL_SHIFT 5
#define MIN_FRAMES 256
#define MAX_FRAMES 2048
/* Of one CPU. More than the module's default: slow scans cost headroom. */
#define BUDGET_PPM 40000

/* The limit is read this often, so that a change of it is followed. */
#define STEER_NS (NS_PER_S / 4)
#define RESTING_STEER_NS (NS_PER_S / 2)
/* Processes and files are looked up anew this often; they may have moved. */
#define EXPIRE_NS (2 * NS_PER_S)
/* Faults that only feed a policy are not worth a wakeup each. */
#define FAULT_POLL_MS 10

/* Shares of the limit left free for pages that come in between two scans. */
#define MIN_HEADROOM (1.0 / 32)
#define MAX_HEADROOM (1.0 / 8)
/* The share that is added at most while the kernel evicts pages too. */
#define MAX_MARGIN (1.0 / 4)
/* One part in so many of the limit is paged out at once, to save calls. */
#define BATCHES 128

/* A cgroup that takes longer to read back its limit's worth is at ease. */
#define EASY_TURNOVER_S 600
/* After so long at ease, sampling is not worth its cost. */
#define CALM_NS (30 * NS_PER_S)
/* Rests double from the first to the longest, to make vain looks rare. */
#define FIRST_REST_NS (15 * NS_PER_S)
#define MAX_REST_NS (240 * NS_PER_S)
/* After so many epochs in charge, earlier failures are forgiven. */
#define PROVEN_EPOCHS 16

/* Shares of the kernel's misses: what a model must promise, and then show. */
#define PROMISE 0.85
#define PROOF 0.95
/* Epochs in a row that it takes, so that one odd epoch changes nothing. */
#define WINS_TO_START 2
#define WINS_TO_SWITCH 4
#define LOSSES_TO_REST 3
/* The kernel's own misses cannot be seen while a policy is in charge. */
#define EPOCHS_TO_REMEASURE 1024
/* Beyond this multiple of LRU's misses, the kernel's are taken for a fluke. */
#define MAX_KERNEL_PER_LRU 1.5
/* A sample speaks for its neighbours if this share of the misses is in order. */
#define MIN_IN_ORDER 0.5
/* So many sampled misses tell that share to about a tenth. */
#define SAMPLES_TO_JUDGE 32

#endif
