/* SPDX-License-Identifier: GPL-2.0 */
/* A curve with its context, as text, TSV or JSON. */
#ifndef PATHMM_VIEW_VIEW_H
#define PATHMM_VIEW_VIEW_H

#include "json.h"
#include "plot.h"

/**
 * struct view - what is shown of one curve
 * @name: a cgroup's path, a file's, or a command
 * @curve: the curve
 * @total: the curve since attach, if @sizing needed it as well
 * @limit: the cgroup's, or UINT64_MAX
 * @sizing: recommendations, or NULL
 * @finished: the workload has ended, so the curve is final
 */
struct view {
	const char *name;
	struct pathmm_curve *curve;
	struct pathmm_curve *total;
	uint64_t limit;
	struct sizing *sizing;
	bool finished;
};

/* Each has sizes if @miss_ns is not 0, and fails as libpathmm does. */
int view_read(struct view *view, const struct pathmm_cgroup *cgroup,
	      enum pathmm_span span, double miss_ns);
int view_load(struct view *view, const char *path, double miss_ns);
void view_free(struct view *view);

/* The size on @curve that @limit leaves; UINT64_MAX stays as it is. */
uint64_t view_room(const struct pathmm_curve *curve, uint64_t limit);

/* A size drawn from next to no evidence would be worse than none. */
bool view_has_evidence(const struct pathmm_curve *curve);

/* A curve with bounds always has sizes that are safe; one without needs evidence. */
bool view_has_sizes(const struct view *view);

static inline const struct pathmm_answer *
view_usual_level(const struct sizing *sizing)
{
	return &sizing->levels[sizing->count > SIZING_USUAL_LEVEL ?
				       SIZING_USUAL_LEVEL :
				       0];
}

/*
 * A memory.max that is good beside the soft limit of any slowdown but none. 0 if that
 * is not known.
 */
uint64_t view_hard_limit(const struct view *view);

/* Why an answer is not a real one yet; NULL if it is. */
const char *view_doubt(enum pathmm_doubt doubt);

/* Each reason to doubt the curve, from *@next = 0 on; then NULL. */
const char *view_note(const struct view *view, size_t *next);

/* People paste a limit, so its three digits are rounded up. */
uint64_t view_round_up(uint64_t bytes);

void view_print(FILE *out, const struct view *view, const struct plot *plot);
void view_print_sizes(FILE *out, const struct view *view);
void view_print_tsv(FILE *out, const struct view *view, bool header);

/* All but the name, whose key depends on what it names. */
void view_add_json(struct json_object *object, const struct view *view);

#endif
