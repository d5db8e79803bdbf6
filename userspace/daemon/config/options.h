/* SPDX-License-Identifier: GPL-2.0 */
/* The command line. It is kept, because it overrides the file on each reload. */
#ifndef PATHMM_DAEMON_OPTIONS_H
#define PATHMM_DAEMON_OPTIONS_H

#include "daemon/config/config.h"

#define EXIT_USAGE 2

struct flag;

struct options {
	const char *config_path; /* NULL: flags alone */
	const char *state_dir;
	bool restore, check;
	struct flag *flags;
	size_t nr_flags, capacity;
};

/* Exits after --help and on a usage error. */
void options_parse(struct options *options, int argc, char **argv);

/* Builds a checked configuration, or sets @config's error. */
bool options_configure(const struct options *options, struct config *config);

#endif
