// SPDX-License-Identifier: GPL-2.0
/* Gathers what is shown of a cgroup, or of a saved curve. */
#include <string.h>

#include "base/support.h"
#include "view.h"

static struct sizing *new_sizing(double miss_ns)
{
	struct sizing *sizing = must_alloc(1, sizeof(*sizing));

	sizing->cost.anon_ns = miss_ns;
	sizing->cost.file_ns = miss_ns;
	return sizing;
}

int view_load(struct view *view, const char *path, double miss_ns)
{
	int err;

	*view = (struct view){ .name = path, .limit = UNLIMITED };
	err = strcmp(path, "-") != 0 ?
		      pathmm_curve_load(path, &view->curve) :
		      pathmm_curve_parse(stdin, "standard input", &view->curve);
	if (!err && miss_ns > 0) {
		view->sizing = new_sizing(miss_ns);
		sizing_compute(view->sizing, view->curve);
	}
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
	if (err) {
		view_free(view);
		return err;
	}
	view->sizing = new_sizing(miss_ns);
	view->sizing->live = true;
	view->sizing->recent = view->total ? view->curve : NULL;
	/* Without its counters, only whether it can swap is known. */
	pathmm_holdings_read(cgroup, &view->sizing->holdings);
	sizing_compute(view->sizing, view->total ?: view->curve);
	return 0;
}

void view_free(struct view *view)
{
	pathmm_curve_free(view->curve);
	pathmm_curve_free(view->total);
	free(view->sizing);
}
