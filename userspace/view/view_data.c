// SPDX-License-Identifier: GPL-2.0
/* A curve for programs to read. Fields are only ever added. */
#include <inttypes.h>
#include <json-c/json.h>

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

struct json_object *view_json_string(const char *text)
{
	char clean[PATHMM_PATH_MAX];

	return json_object_new_string(text_clean(text, true, clean));
}

static void add_u64(json_object *object, const char *key, uint64_t value)
{
	json_object_object_add(object, key, json_object_new_uint64(value));
}

static void add_size_or_null(json_object *object, const char *key,
			     uint64_t bytes, uint64_t none)
{
	json_object_object_add(object, key,
			       bytes == none ? NULL :
					       json_object_new_uint64(bytes));
}

static void add_bool(json_object *object, const char *key, bool value)
{
	json_object_object_add(object, key, json_object_new_boolean(value));
}

static void add_number(json_object *object, const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.15g", value);
	json_object_object_add(object, key,
			       json_object_new_double_s(value, text));
}

static json_object *add_array(json_object *object, const char *key)
{
	json_object *array = json_object_new_array();

	json_object_object_add(object, key, array);
	return array;
}

static json_object *append_object(json_object *array)
{
	json_object *object = json_object_new_object();

	json_object_array_add(array, object);
	return object;
}

static void add_points(json_object *array, const struct pathmm_curve *curve)
{
	for (size_t i = 0; i < curve->count; i++) {
		json_object *row = append_object(array);

		add_u64(row, "size_bytes", curve->points[i].size);
		add_number(row, "misses", curve->points[i].misses);
		add_number(row, "anon", curve->points[i].anon);
		add_number(row, "file", curve->points[i].file);
		add_number(row, "error", curve->points[i].error);
		if (!curve->bounded)
			continue;
		add_number(row, "lower", curve->bounds[i].lower);
		add_number(row, "upper", curve->bounds[i].upper);
		add_number(row, "cache_upper", curve->bounds[i].cache_upper);
	}
}

static void add_level(json_object *row, const struct pathmm_answer *level)
{
	const char *doubt = view_doubt(level->doubt);

	add_number(row, "slowdown", level->slowdown);
	add_u64(row, "bytes", level->soft_bytes);
	add_bool(row, "at_floor", level->at_floor);
	add_u64(row, "estimate_bytes", level->estimate_bytes);
	add_u64(row, "used_bytes", level->used_bytes);
	add_u64(row, "staying_bytes", level->staying_bytes);
	json_object_object_add(row, "doubt",
			       doubt ? json_object_new_string(doubt) : NULL);
}

static void add_sizing(json_object *object, const struct view *view)
{
	const struct sizing *sizing = view->sizing;
	json_object *array = add_array(object, "sizes");
	json_object *cost = NULL;

	/* A size that is too small is worse than none. */
	for (int i = 0; view_has_sizes(view) && i < sizing->count; i++)
		if (sizing->levels[i].doubt != PATHMM_SQUEEZED)
			add_level(append_object(array), &sizing->levels[i]);
	add_bool(object, "squeezed",
		 sizing->levels[0].doubt == PATHMM_SQUEEZED);
	add_u64(object, "span_ns", sizing->levels[0].span_ns);
	add_u64(object, "unused_bytes", sizing->levels[0].unused_bytes);
	if (sizing->cost.file_ns > 0) {
		cost = json_object_new_object();
		add_number(cost, "anon_ns", sizing->cost.anon_ns);
		add_number(cost, "file_ns", sizing->cost.file_ns);
		add_bool(cost, "measured", sizing->cost.measured);
	}
	json_object_object_add(object, "miss_cost", cost);
	add_bool(object, "swap", sizing_can_swap(sizing));
	add_size_or_null(object, "hard_limit_bytes",
			 sizing->levels[0].hard_bytes, 0);
}

void view_add_json(struct json_object *object, const struct view *view)
{
	const char *key, *note;
	json_object *notes;
	uint64_t value;

	for (size_t i = 0; (key = pathmm_curve_header(view->curve, i, &value));
	     i++)
		add_u64(object, key, value);
	add_size_or_null(object, "limit_bytes", view->limit, UINT64_MAX);
	notes = add_array(object, "notes");
	for (size_t i = 0; (note = view_note(view, &i));)
		json_object_array_add(notes, json_object_new_string(note));
	if (view->sizing)
		add_sizing(object, view);
	add_points(add_array(object, "points"), view->curve);
}

void view_print_json(FILE *out, struct json_object *object)
{
	fprintf(out, "%s\n",
		json_object_to_json_string_ext(object,
					       JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}
