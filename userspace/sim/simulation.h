/* SPDX-License-Identifier: GPL-2.0 */
/* One run for every combination of policy, observer, prefetcher and size. */
#ifndef PATHMM_SIM_SIMULATION_H
#define PATHMM_SIM_SIMULATION_H

#include "pass.h"

#define MAX_RUNS 4096

struct simulation {
	const struct sim_options *options;
	struct replay *replay;
	struct run **runs;
	size_t nr_runs;
	/* private: */
	struct future future;
	/* A recording's CPU time, at its first and its last sample. */
	u64 first_cpu_ns, last_cpu_ns;
	bool has_cpu;
};

/* As Documentation/sim.rst defines them. NaN where there is no value. */
struct run_costs {
	double time_ns, amat_ns, precision, recall;
	u64 io_pages;
};

/* Destroy it even if this fails. */
bool simulation_run(struct simulation *sim, const struct sim_options *options,
		    struct problem *problem);
struct run_costs simulation_costs(const struct simulation *sim,
				  const struct run *run);
void simulation_destroy(struct simulation *sim);

#endif
