/* SPDX-License-Identifier: GPL-2.0 */
/* The state of "pathmm pager": pager.c moves data, and steer.c decides. */
#ifndef PATHMM_PAGER_PAGER_H
#define PATHMM_PAGER_PAGER_H

#include "gauge.h"
#include "guard.h"
#include "ledger.h"
#include "model.h"
#include "tuning.h"

enum pager_mode {
	PAGER_AUTO,
	PAGER_FIXED,
	/* Only prefetch. */
	PAGER_NO_POLICY,
};

enum verbosity {
	SAY_PROBLEMS,
	SAY_DECISIONS,
	SAY_EPOCHS,
};

/* From the command line. @from_faults: BPF feeds the policy, not the module. */
struct pager_options {
	struct pathmm_cgroup cgroup;
	enum pager_mode mode;
	const char *policy, *prefetch, *attach;
	struct region_policy *region_policies;
	size_t nr_region_policies, region_policy_capacity;
	struct menu menu;
	u64 sample;
	bool from_faults, dry_run;
	enum verbosity verbosity;
};

/**
 * struct steering - what steer.c keeps
 * @shift: the sampling rate that was asked for
 * @edition: of the hint book, when the pager began to watch
 * @read_ns: when the gauge was read
 * @listed_ns: when the dead list was
 * @pressed_ns: when the cgroup was last seen to take pages in
 * @wake_ns: the end of the rest
 * @rest_ns: the length of the next
 * @inflow: pages a second that come in, as a slowly falling peak
 * @in_vain: pages read back since the pager last did any good
 * @acting: it has begun to page out
 * @warned_of_sharing: once is enough
 * @burst: pages loaded from one scan to the next, as a slowly falling peak
 * @margin: more headroom, for which the measured misses have asked
 * @settled: an epoch has ended since the policy took charge
 * @kept: the low watermark: what the policy may hold
 */
struct steering {
	u32 shift;
	u64 edition;
	u64 read_ns, listed_ns, pressed_ns, wake_ns, rest_ns;
	double inflow, in_vain;
	bool acting, warned_of_sharing;
	double burst, margin;
	bool settled;
	u64 kept;
};

/*
 * The pager follows a @model or a @ledger, and has neither while it rests.
 * A ledger may call for @closed files too. @problem tells why it has @failed.
 */
struct pager {
	const struct pager_options *options;
	struct vitals *vitals;
	struct gauge gauge;
	struct model *model;
	struct ledger *ledger;
	struct closed_files *closed;
	struct steering steering;
	struct hint_book book;
	struct listener *listener;
	struct faults *faults;
	struct fetcher *fetcher;
	struct maps_watch *maps;
	struct advisor *out, *in;
	struct dropper *dropper;
	u64 paged_out, unchecked_fetches;
	struct problem problem;
	bool failed;
};

/* Runs until a signal, or until the cgroup is gone. Returns the exit status. */
int pager_run(void *options, struct vitals *vitals);

__attribute__((format(printf, 3, 4))) void pager_say(const struct pager *pager,
						     enum verbosity level,
						     const char *format, ...);

/* The pages between the watermarks, which are paged out together. */
static inline u64 pager_batch(const struct pager *pager)
{
	return pager->gauge.room / BATCHES + 1;
}

/* Queues a victim. @pager is a struct pager. */
void pager_page_out(void *pager, const struct pathmm_extent *victim);

/* Acts on a new reading, and returns how long the next may wait. */
u64 steer(struct pager *pager, const struct gauge *gauge, u64 now_ns);

/* The module now samples one page in 2^@shift. */
void steer_rate(struct pager *pager, u32 shift);

/* Lets go of model, ledger and module, until the cgroup takes pages in again. */
void steer_rest(struct pager *pager);

#endif
