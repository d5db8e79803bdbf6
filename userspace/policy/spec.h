/* SPDX-License-Identifier: GPL-2.0 */
/* NAME[:OPTION=NUMBER...], as users name policies, prefetchers and observers. */
#ifndef PATHMM_POLICY_SPEC_H
#define PATHMM_POLICY_SPEC_H

#include "base/support.h"

#define SPEC_MAX_OPTIONS 16

struct spec {
	char name[4096];
	struct spec_option {
		char name[32];
		s64 value;
		bool used;
	} options[SPEC_MAX_OPTIONS];
	u32 count;
	char offered[256];
	struct problem *problem;
	bool failed;
};

/* This and the later calls report to @problem. */
bool spec_parse(struct spec *spec, const char *text, struct problem *problem);
s64 spec_option(struct spec *spec, const char *name, s64 fallback, s64 min,
		s64 max);

/* False if an option was out of range, or was never asked for. */
bool spec_finish(struct spec *spec);

#endif
