/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of "pathmm sim" share. */
#ifndef PATHMM_CLI_SIM_SIM_H
#define PATHMM_CLI_SIM_SIM_H

#include "cli/command.h"
#include "cli/output.h"
#include "cli/sim_arguments.h"

/* Exits on a mistake. The options point into @argv. */
void sim_parse(int argc, char **argv, struct sim_options *options);

/* The analyses. */
bool sim_policies(const struct sim_options *options, struct problem *problem);
bool sim_curves(const struct sim_options *options, struct problem *problem);
bool sim_kendall(const struct sim_options *options, struct problem *problem);
bool sim_share(const struct sim_options *options, struct problem *problem);

void print_lifetimes(const struct sim_options *options, struct run **runs,
		     size_t nr_runs);

/* The columns with which results begin, and a function that fills them. */
extern const struct column result_columns[];

struct result {
	const char *policy;
	u64 frames;
	u64 references;
	u64 misses;
	u64 cold;
	u64 page_bytes;
};

void output_result(struct output *output, struct result result);

#endif
