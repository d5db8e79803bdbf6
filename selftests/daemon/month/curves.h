/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the module: the LRU curves of a simulated service. */
#ifndef PATHMM_MONTH_CURVES_H
#define PATHMM_MONTH_CURVES_H

#include "pathmm.h"
#include "service.h"

#define ROWS 48

struct counts {
	double misses[ROWS];
	double found; /* first touches since the attach, whose depth is unknown */
	double seconds, cpu;
};

struct drawn {
	struct pathmm_curve curve;
	struct pathmm_point points[ROWS];
	struct pathmm_bound bounds[ROWS];
};

struct tracker {
	double row_pages;
	double seen[PARTS], used_at[PARTS];
	struct counts window, days[2];
	double active;
};

void tracker_attach(struct tracker *tracker, const struct service *service);
/* Counts the step that @service has just run, which becomes the window. */
void tracker_count(struct tracker *tracker, const struct service *service,
		   const struct step *step);
void tracker_draw(const struct tracker *tracker, const struct service *service,
		  bool day, struct drawn *drawn);

#endif
