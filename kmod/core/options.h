/* SPDX-License-Identifier: GPL-2.0 */
/* The line written to sysfs: options, then a cgroup's path. */
#ifndef PATHMM_CORE_OPTIONS_H
#define PATHMM_CORE_OPTIONS_H

#include "base.h"

#define PMM_MAX_LINE 4096
#define PMM_MAX_EPOCHS 32

enum pmm_huge_mode {
	PMM_HUGE_AUTO,
	PMM_HUGE_WHOLE,
	PMM_HUGE_SPLIT
};

/* Documentation/interface.rst explains each. Zero leaves it to the schedule. */
struct pmm_options {
	u32 full;
	u32 count_foreign;
	u32 count_streams;
	u32 huge;
	u32 samples;
	u32 rate;
	u32 tick_us;
	u32 budget_ppm;
	u32 pab;
	u32 ways;
	u32 filter;
	u32 pal;
	u32 epoch_ms;
	u32 epochs;
};

/*
 * Parses the @length bytes at @line, which has room for one more and is
 * changed. With @options NULL, the line must be a bare path. Returns NULL and
 * points *@path into @line, or returns what is wrong and how to put it right.
 */
const char *pmm_parse_line(char *line, size_t length,
			   struct pmm_options *options, const char **path);

#endif
