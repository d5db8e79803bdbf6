// SPDX-License-Identifier: GPL-2.0
/* Gathers what is shown of a cgroup, or of a saved curve. */
#include <string.h>

#include "base/support.h"
#include "view.h"

/* @cgroup is NULL for a saved curve. */
static void add_sizes(struct view *view, const struct pathmm_cgroup *cgroup,
		      double miss_ns)
{
	struct sizing *sizing = must_alloc(1, sizeof(*sizing));

	sizing->cost =
		(struct miss_cost){ .anon_ns = miss_ns, .file_ns = miss_ns };
	sizing->recent = view->total ? view->curve : NULL;
	sizing->live = cgroup;
	/* Without its counters, only whether it can swap is known. */
	if (cgroup)
		pathmm_holdings_read(cgroup, &sizing->holdings);
	sizing_compute(sizing, view->total ?: view->curve);
	view->sizing = sizing;
}

int view_load(struct view *view, const char *path, double miss_ns)
{
	int err;

	*view = (struct view){ .name = path, .limit = UNLIMITED };
	err = strcmp(path, "-") != 0 ?
		      pathmm_curve_load(path, &view->curve) :
		      pathmm_curve_parse(stdin, "standard input", &view->curve);
	if (!err && miss_ns > 0)
		add_sizes(view, NULL, miss_ns);
	return err;
}

int view_read(struct view *view, const struct pathmm_cgroup *cgroup,
	      enum pathmm_span span, double miss_ns)
{
	int err;

	*view = (struct view){ .name = cgroup->path,
			       .limit = pathmm_cgroup_limit(cgroup) };
	err = pathmm_curve_read(cgroup, span, &view->curve);
	if (err || miss_ns <= 0)
		return err;
	/* The window alone is too short to size from. */
	if (span == PATHMM_WINDOW)
		err = pathmm_curve_read(cgroup, PATHMM_TOTAL, &view->total);
	if (err)
		view_free(view);
	else
		add_sizes(view, cgroup, miss_ns);
	return err;
}

void view_free(struct view *view)
{
	pathmm_curve_free(view->curve);
	pathmm_curve_free(view->total);
	free(view->sizing);
}
