/* SPDX-License-Identifier: GPL-2.0 */
/* Values that several commands take. A bad one ends the program, as argp does. */
#ifndef PATHMM_CLI_ARGUMENTS_H
#define PATHMM_CLI_ARGUMENTS_H

#include <argp.h>

#include "base/text.h"
#include "pathmm.h"

/* Nanoseconds from "50us" or "7d", else 0. A bare number counts @bare_ns. */
double time_in(const char *text, double bare_ns);
/* The same, from 1 ns to an hour. */
double time_argument(struct argp_state *state, const char *arg, double bare_ns);
long number_argument(struct argp_state *state, const char *arg, long low,
		     long high);

struct choice {
	const char *name;
	int value;
};

/* The value of the one called @arg. The last of @choices has no name. */
int choice_argument(struct argp_state *state, const char *arg,
		    const struct choice *choices, const char *cure);

/* Appends a KEY=VALUE argument to the module's @options. */
void option_argument(struct argp_state *state, const char *arg,
		     char options[PATHMM_PATH_MAX]);

/* An argp child whose input is a struct trace_options. */
extern const struct argp trace_options_argp;

#endif
