/* SPDX-License-Identifier: GPL-2.0 */
/* Prometheus' text format. Each metric's name is given without "pathmm_". */
#ifndef PATHMM_DAEMON_EXPOSITION_H
#define PATHMM_DAEMON_EXPOSITION_H

#include <stdio.h>

/* It is a counter if @name says so, and else a gauge. */
void expose_family(FILE *out, const char *name, const char *help);

/* A sample is its name with a first label, more labels, and its value. */
void expose_name(FILE *out, const char *name, const char *label,
		 const char *text);
void expose_label(FILE *out, const char *label, const char *text);
void expose_value(FILE *out, double value);

#endif
