// SPDX-License-Identifier: GPL-2.0
/* A curve for programs to read. Fields are only ever added. */
#include <inttypes.h>

#include "base/text.h"
#include "view.h"

void view_print_tsv(FILE *out, const struct view *view, bool header)
{
	const char *name = name_text(view->name);

	if (header)
		fputs("size_bytes\tmisses\tanon\tfile\terror\tmisses_per_second\tcgroup\tlower\tupper\n",
		      out);
	for (size_t i = 0; i < view->curve->count; i++) {
		const struct pathmm_point *point = &view->curve->points[i];

		fprintf(out,
			"%" PRIu64 "\t%.15g\t%.15g\t%.15g\t%.15g\t%.1f\t%s",
			point->size, point->misses, point->anon, point->file,
			point->error, point->misses * plot_rate(view->curve),
			name);
		if (view->curve->bounded)
			fprintf(out, "\t%.15g\t%.15g\n",
				view->curve->bounds[i].lower,
				view->curve->bounds[i].upper);
		else
			fputs("\t\t\n", out);
	}
}

static void add_points(json_object *array, const struct pathmm_curve *curve)
{
	for (size_t i = 0; i < curve->count; i++) {
		json_object *row = put_object(array, NULL);

		put_count(row, "size_bytes", curve->points[i].size);
		put_real(row, "misses", curve->points[i].misses);
		put_real(row, "anon", curve->points[i].anon);
		put_real(row, "file", curve->points[i].file);
		put_real(row, "error", curve->points[i].error);
		if (!curve->bounded)
			continue;
		put_real(row, "lower", curve->bounds[i].lower);
		put_real(row, "upper", curve->bounds[i].upper);
		put_real(row, "cache_upper", curve->bounds[i].cache_upper);
	}
}

static void add_level(json_object *row, const struct pathmm_answer *level)
{
	const char *doubt = view_doubt(level->doubt);

	put_real(row, "slowdown", level->slowdown);
	put_count(row, "bytes", level->soft_bytes);
	put_flag(row, "at_floor", level->at_floor);
	put_count(row, "estimate_bytes", level->estimate_bytes);
	put_count(row, "used_bytes", level->used_bytes);
	put_count(row, "staying_bytes", level->staying_bytes);
	put_count(row, "borrowed_bytes", level->borrowed_bytes);
	put_count(row, "unswapped_bytes", level->unswapped_bytes);
	put_count(row, "spared_bytes", level->spared_bytes);
	put_count_unless(row, "hard_bytes", level->hard_bytes, 0);
	if (doubt)
		put_text(row, "doubt", doubt);
	else
		put_null(row, "doubt");
}

static void add_sizing(json_object *object, const struct view *view)
{
	const struct sizing *sizing = view->sizing;
	json_object *array = put_array(object, "sizes");

	/* A size that is too small is worse than none. */
	for (int i = 0; view_has_sizes(view) && i < sizing->count; i++)
		if (sizing->levels[i].doubt != PATHMM_SQUEEZED)
			add_level(put_object(array, NULL), &sizing->levels[i]);
	put_flag(object, "squeezed",
		 sizing->levels[0].doubt == PATHMM_SQUEEZED);
	put_count(object, "span_ns", sizing->levels[0].span_ns);
	put_count(object, "unused_bytes", sizing->levels[0].unused_bytes);
	if (sizing->cost.file_ns > 0) {
		json_object *cost = put_object(object, "miss_cost");

		put_real(cost, "anon_ns", sizing->cost.anon_ns);
		put_real(cost, "file_ns", sizing->cost.file_ns);
		put_real(cost, "anon_evict_ns", sizing->cost.anon_evict_ns);
		put_real(cost, "file_evict_ns", sizing->cost.file_evict_ns);
		put_flag(cost, "measured", sizing->cost.measured);
	} else {
		put_null(object, "miss_cost");
	}
	put_flag(object, "swap", sizing_can_swap(sizing));
	put_count_unless(object, "hard_limit_bytes", view_hard_limit(view), 0);
	put_count_unless(object, "survival_bytes",
			 sizing->levels[0].survival_bytes, 0);
}

void view_add_json(struct json_object *object, const struct view *view)
{
	const char *key, *note;
	json_object *notes;
	uint64_t value;

	for (size_t i = 0; (key = pathmm_curve_header(view->curve, i, &value));
	     i++)
		put_count(object, key, value);
	put_count_unless(object, "limit_bytes", view->limit, UINT64_MAX);
	notes = put_array(object, "notes");
	for (size_t i = 0; (note = view_note(view, &i));)
		put_text(notes, NULL, note);
	if (view->sizing)
		add_sizing(object, view);
	add_points(put_array(object, "points"), view->curve);
}
