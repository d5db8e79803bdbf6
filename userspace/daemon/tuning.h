/* SPDX-License-Identifier: GPL-2.0 */
/* Every number that shapes what pathmmd does, with its unit and its reason. */
#ifndef PATHMM_DAEMON_TUNING_H
#define PATHMM_DAEMON_TUNING_H

#include "base/clock.h"
#include "base/numbers.h"

/* Observing */
#define SCAN_EPOCHS 2 /* between walks of the cgroup tree, which are dear */
#define MAX_UNREAD_EPOCHS 3 /* one failed read may be a race with rmdir */
#define DAY_CURVE_PARTS 16 /* a long curve changes little in 1/16 of its span */
#define BUDGET_DAY_CURVE_PARTS 1 /* there it only places spare memory */
#define SWAP_RESERVE_PARTS 10 /* a tenth of swap is kept against OOM kills */
#define ZRAM_SAMPLE (16 * MIB) /* less says little of how well it compresses */
#define MAX_RESIDUE 0.9 /* of a page; zram that keeps more frees nothing */

/* The cost of a miss */
#define DEFAULT_COST_NS 100000 /* a read from flash, with its reclaim */
#define COMPRESSED_COST_NS 10e3 /* a fault that decompresses a page */
#define MIN_REFAULTS 64 /* pages; a cost from fewer is noise */
#define READAHEAD 32 /* pages that a fault on a file reads */

/* Believing a curve */
#define SIZE_MARGIN 1.02 /* Linux is not exactly LRU */
#define CHARGE_SLACK (768 * KIB) /* Linux charges ahead, in batches */
#define MIN_REFERENCES 32 /* sampled ones; fewer give no shape */
#define GROWTH_EPOCHS 3 /* enough to tell growth from one burst */
#define SETTLE_EPOCHS 30 /* a stream never stops growing, so waiting ends */
#define RELEASE_EPOCHS 10 /* without a curve; outlasts a module's reload */
#define RELEASE_AGE_NS (60 * NS_PER_S) /* for a curve that is only late */
#define BLIND_STALL 20.0 /* slowdown assumed at size 0, which no curve sees */
#define MIN_TAIL_DOUBT 0.1 /* share of a tail that outlasts its projection */
#define SCAN_REACH 8 /* times its memory; projected further, it is a scan */

/* Under a budget, when a cgroup suffers more than its curve says */
#define GUARD_EPOCHS 4 /* before the next try; doubles with each strike */
#define MAX_STRIKES 8 /* so tries are at most 512 epochs apart */
#define FORGIVE_EPOCHS 300 /* of calm take one strike away */

/* The history */
#define STORE_EPOCHS 4 /* until it is first stored; the wait then doubles */
#define STORE_NS (300 * NS_PER_S) /* the longest wait, and what kill -9 loses */
#define STORE_TIME_NS (50 * NS_PER_MS) /* of an epoch may go on the disk */
#define PRUNE_NS (3600 * NS_PER_S) /* a look for lost services is dear */
#define NAME_WAIT_NS (30 * NS_PER_S) /* for a runtime to name a container */

/* Right-sizing */
#define RECLAIM_OVERSHOOT (2 * MIB) /* the kernel may take a huge page more */
#define COUNTER_LAG_EPOCHS 2 /* until memory.stat shows all of a reclaim */
#define LIFT_EPOCHS 2 /* one to see harm, and one to lift the limit */
#define STRAIN_NS (5 * NS_PER_S) /* of allowance that a limit may use at once */
#define HORIZON_GAP_PARTS 10 /* restarts may leave a tenth of it unwatched */
#define FIRST_TAKE_PARTS 256 /* the first reclaim is blind, and so is small */
#define TAKE_GROWTH 4 /* each is at most so many times the last */
#define RAISE_PARTS 100 /* a need that has grown by less is noise */

/* Dividing a budget */
#define HYSTERESIS 0.15 /* a loss counts this much more, or memory swings */
#define PROJECTED_WEIGHT 0.5 /* a guess must not outbid a set that fits */
#define BUDGET_TOLERANCE 0.05 /* slowdown; less is not worth a reaction */
#define FUTILE_STALL 0.25 /* slowdown; below it a flat curve may be growth */
#define TRIAL_EPOCHS 20 /* to read back what there is now room for */
#define SHORTAGE_EPOCHS 10 /* of fitting, so that the warning does not flap */

/* A cgroup with a pager */
#define CLEAR_PAGER_GAIN 0.25 /* of LRU's misses; less is lost in the noise */
#define PAGER_TRIAL_PASSES \
	16 /* it is judged over so many, as it learns in two */

/* Keeping a cgroup from hanging */
#define DEFAULT_MIN (8 * MIB) /* in less, readahead and writeback starve */
#define MIN_HEADROOM (4 * MIB) /* for a program's text */
#define STUCK_EPOCHS 30 /* before reclaim that gave out is tried again */
#define TICK_NS (100 * NS_PER_MS) /* between checks while one could hang */
#define CALM_TICK_NS (500 * NS_PER_MS) /* and while none could */

/* Acting */
#define STEP_PARTS 4 /* a quarter in an epoch, so that a mistake shows early */
#define STAIR_PARTS 128 /* the kernel throttles an excess of 1/80 or more */
#define MIN_STAIR (256 * KIB) /* one batch of charges */
#define RECLAIM_TRIES 20 /* pages under writeback are freed late, */
#define RECLAIM_PAUSE_NS (25 * NS_PER_MS) /* so wait half a second in all */
#define HANDS_OFF_EPOCHS 60 /* for whoever else set a limit to see its effect */
#define RESTORE_TRIES 3 /* then the journal keeps it for the next start */
#define RESTORE_NS (15 * NS_PER_S) /* well within systemd's wait for a stop */

#endif
