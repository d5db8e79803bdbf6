/* SPDX-License-Identifier: GPL-2.0 */
/* For the parsers of "sim" and "report", whose input is a struct sim_options. */
#ifndef PATHMM_CLI_SIM_ARGUMENTS_H
#define PATHMM_CLI_SIM_ARGUMENTS_H

#include "arguments.h"
#include "sim/pass.h"

/* The index of the next element of a list that holds *@count. */
size_t sim_next_slot(struct argp_state *state, size_t *count);

void sim_add_word(struct argp_state *state, struct word_list *list,
		  const char *word);
void sim_add_sizes(struct argp_state *state, char *list);
struct memory_size sim_parse_size(struct argp_state *state, const char *text);

void sim_add_words(struct argp_state *state, struct word_list *list,
		   char *words);

/* The logarithm of the N in --sample N. */
u32 sample_argument(struct argp_state *state, const char *arg, u32 max_shift);
struct region_policy region_policy_argument(struct argp_state *state,
					    char *arg);

enum {
	REGION = 0x100,
	RUN_TIME,
	SAMPLE,
	FIRST_OWN_KEY
};

/* Takes those keys, -c, -p and -q, and sets up the child for trace options. */
error_t sim_parse_shared(int key, char *arg, struct argp_state *state);

#endif
