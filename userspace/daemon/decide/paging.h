/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A cgroup as it is with its pager.
 *
 * Under LRU a loop gains nothing until all of it fits. A pager keeps as much of
 * it as there is room for, which bridges the cliff with a straight line. So the
 * curve with a pager is the lower convex hull of LRU's, less the headroom. Not
 * every cliff is of a loop that the pager can follow, so the gain is believed
 * only as far as the cgroup's refaults bear it out.
 */
#ifndef PATHMM_DAEMON_PAGING_H
#define PATHMM_DAEMON_PAGING_H

#include "daemon/decide/model.h"

/* Starts out zeroed, and ends with paging_free(). */
struct paging {
	double shortfall; /* the share of the hull's gain that has failed to come */
	struct pathmm_curve curve;
	struct sample sample;
	size_t capacity;
};

/* What the cgroup uses, with the headroom that its pager keeps free. */
uint64_t paged_usage(const struct sample *sample);

/*
 * Once an epoch, before model_update(): points @input at the curve and the sample
 * of the cgroup with its pager. They last until the next call.
 */
void paging_apply(struct paging *paging, const struct model *model,
		  struct model_input *input);

void paging_free(struct paging *paging);

#endif
