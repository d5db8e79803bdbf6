/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers and names, as people type and read them. */
#ifndef PATHMM_CLI_TEXT_H
#define PATHMM_CLI_TEXT_H

#include <argp.h>

#include "pathmm.h"

/* Each result lasts until the end of the enclosing block. */
#define size_text(bytes) pathmm_format_size(bytes, (char[PATHMM_SIZE_TEXT]){})
#define count_text(count) text_count(count, (char[PATHMM_SIZE_TEXT]){})
#define time_text(ns) text_time(ns, (char[PATHMM_SIZE_TEXT]){})
#define name_text(name) text_clean(name, false, (char[PATHMM_PATH_MAX]){})

char *text_count(double count, char text[PATHMM_SIZE_TEXT]);
char *text_time(double ns, char text[PATHMM_SIZE_TEXT]);

/* Puts "?" for what is not UTF-8 and, unless kept, for control characters. */
char *text_clean(const char *name, bool keep_controls,
		 char text[PATHMM_PATH_MAX]);

/* Whether the locale can show block characters. */
bool text_unicode(void);

/* Reports pathmm_error() on stderr and returns 1. */
int text_library_error(void);

/* Nanoseconds from "50us" or "2s"; a bare number counts @bare_ns, if not 0. */
double text_time_argument(struct argp_state *state, const char *arg,
			  double bare_ns);
long text_number_argument(struct argp_state *state, const char *arg, long low,
			  long high);

/* Appends a KEY=VALUE argument to the module's @options. */
void text_option_argument(struct argp_state *state, const char *arg,
			  char options[PATHMM_PATH_MAX]);

#endif
