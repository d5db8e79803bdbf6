/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What pathmmd exports of a container's life, and "pathmm recommend" reads back.
 * Each value stands for the whole life so far, so only a series' last one counts.
 */
#ifndef PATHMM_CLUSTER_EXPORTED_H
#define PATHMM_CLUSTER_EXPORTED_H

enum report_value {
	REPORT_INFO,
	/* These two have a series for each slowdown. */
	REPORT_NEED,
	REPORT_PROVEN,
	REPORT_HARD,
	REPORT_PEAK,
	REPORT_PINNED,
	REPORT_USED,
	REPORT_LIMIT,
	REPORT_REQUEST,
	REPORT_KILLS,
	REPORT_KILL_LIMIT,
	REPORT_KILL_TIME,
	REPORT_WATCHED,
	REPORT_READ_TIME,
	REPORT_VALUES
};

struct report_metric {
	const char *name, *help;
};

extern const struct report_metric report_metrics[REPORT_VALUES];

#define NR_SLOWDOWNS 4
/* From the least to the greatest. A label has each as "%g" prints it. */
extern const double report_slowdowns[NR_SLOWDOWNS];

#endif
