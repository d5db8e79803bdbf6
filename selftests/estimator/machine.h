/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The module's estimator and schedule, attached in simulated time to a process
 * that is already running. The slow tier sees each sampled page's accessed bit,
 * and each system call that uses one.
 * The fast tier's scans take their time and steer the schedule, but log no page,
 * since neither bound rests on them.
 */
#ifndef PATHMM_ESTIMATOR_MACHINE_H
#define PATHMM_ESTIMATOR_MACHINE_H

#include "core/estimator.h"
#include "pathmm.h"
#include "samples.h"

#define PAGE_BYTES 4096

/**
 * struct site - where a process runs
 * @options: as written to "attach"
 * @allowance_ppm: the sampler's share of a CPU
 * @check_ns: what the check of one sample costs
 * @cpus: that the process keeps busy
 * @fleeting: pages that it takes and frees again in each round
 * @scattered: its groups' pages are mixed; else each group is contiguous
 * @seed: of the sampling and of the touches
 */
struct site {
	const char *options;
	u64 allowance_ppm;
	double check_ns;
	double cpus;
	u64 fleeting;
	bool scattered;
	u64 seed;
};

/* Callers read the first three. */
struct machine {
	u64 now_ns;
	u64 spent_ns;
	struct pmm_estimator estimator;

	const struct process *process;
	struct site site;
	struct pmm_options options;
	struct pmm_curve epochs[PMM_MAX_EPOCHS];
	struct pmm_roll roll;
	u64 anon_pages;
	u64 cache_pages;
	u64 frames;
	u64 random;
	struct pmm_evidence evidence;
	struct pmm_row rows[PMM_MAX_ROWS];
	struct pathmm_point points[PMM_MAX_ROWS];
	struct pathmm_bound bounds[PMM_MAX_ROWS];
	/* Last, since it is too large to clear at each attach. */
	struct samples samples;
};

void machine_attach(struct machine *machine, const struct process *process,
		    const struct site *site);
void machine_run_round(struct machine *machine);

/* As libpathmm would read it; it lasts until the next call. */
struct pathmm_curve machine_read(struct machine *machine, enum pmm_span span);

/* What the kernel's counters would say. */
struct pathmm_holdings machine_holdings(const struct machine *machine,
					enum pathmm_swap swap);

#endif
