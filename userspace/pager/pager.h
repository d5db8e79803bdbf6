/* SPDX-License-Identifier: GPL-2.0 */
/* The state of "pathmm pager": pager.c moves data, and steer.c decides. */
#ifndef PATHMM_PAGER_PAGER_H
#define PATHMM_PAGER_PAGER_H

#include "gauge.h"
#include "guard.h"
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
 * @chooser: under PAGER_AUTO
 * @policies: the model's candidates
 * @edition: of the hint book, when the model was made
 * @read_ns: when the gauge was read
 * @pressed_ns: when the cgroup was last seen short of memory
 * @wake_ns: the end of the rest
 * @rest_ns: the length of the next
 * @burst: pages loaded from one scan to the next, as a slowly falling peak
 * @margin: more headroom, for which the measured misses have asked
 * @settled: an epoch has ended since the candidate took charge
 * @shift: the sampling rate that was asked for
 * @kept: the low watermark: what the active candidate may hold
 */
struct steering {
	struct chooser chooser;
	const char *policies[MAX_CANDIDATES + 1];
	u64 edition;
	u64 read_ns, pressed_ns, wake_ns, rest_ns;
	double burst, margin;
	bool settled;
	u32 shift;
	u64 kept;
};

/* @model is NULL while the pager rests. @problem tells why it has @failed. */
struct pager {
	const struct pager_options *options;
	struct vitals *vitals;
	struct gauge gauge;
	struct model *model;
	struct steering steering;
	struct hint_book book;
	struct listener *listener;
	struct faults *faults;
	struct fetcher *fetcher;
	struct advisor *out, *in;
	struct dropper *dropper;
	u64 paged_out;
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

/* Acts on a new reading. Call it a few times a second. */
void steer(struct pager *pager, const struct gauge *gauge, u64 now_ns);

/* The module now samples one page in 2^@shift. */
void steer_rate(struct pager *pager, u32 shift);

/* Lets go of model and module, until the cgroup is short of memory again. */
void steer_rest(struct pager *pager);

#endif
