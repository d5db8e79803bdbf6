// SPDX-License-Identifier: GPL-2.0
/* The rows for programs to read. Fields are only ever added. */
#include <json-c/json.h>

#include "advice_print.h"
#include "base/clock.h"
#include "base/numbers.h"
#include "view.h"

static void add(json_object *object, const char *key, uint64_t value)
{
	json_object_object_add(object, key, json_object_new_uint64(value));
}

static void add_unless(json_object *object, const char *key, uint64_t value,
		       bool unknown)
{
	json_object_object_add(object, key,
			       unknown ? NULL : json_object_new_uint64(value));
}

static json_object *needs_of(const struct advice *row)
{
	json_object *array = json_object_new_array();

	for (size_t i = 0; i < row->need_count; i++) {
		json_object *object = json_object_new_object();

		add(object, "start_s", row->needs[i].start_ns / NS_PER_S);
		add(object, "end_s", row->needs[i].end_ns / NS_PER_S);
		add(object, "need_bytes", row->needs[i].need_bytes);
		add(object, "used_bytes", row->needs[i].used_bytes);
		json_object_array_add(array, object);
	}
	return array;
}

static json_object *object_of(const struct advice_table *table,
			      const struct advice *row)
{
	json_object *object = json_object_new_object();

	json_object_object_add(object, "name", view_json_string(row->name));
	json_object_object_add(object, "verdict",
			       json_object_new_string(
				       advice_verdict_word(row->verdict)));
	json_object_object_add(object, "confidence",
			       json_object_new_string(advice_confidence_word(
				       row->confidence)));
	add_unless(object, "soft_bytes", row->soft_bytes, !row->soft_bytes);
	add_unless(object, "hard_bytes", row->hard_bytes, !row->hard_bytes);
	add_unless(object, "saving_bytes", row->saving_bytes, !row->soft_bytes);
	add_unless(object, "high_bytes", row->high_bytes,
		   row->high_bytes == UNLIMITED);
	add_unless(object, "max_bytes", row->max_bytes,
		   row->max_bytes == UNLIMITED);
	add(object, "used_bytes", row->used_bytes);
	add(object, "swapped_bytes", row->swapped_bytes);
	json_object_object_add(object, "swap",
			       json_object_new_boolean(row->can_swap));
	add(object, "miss_ns", row->miss_ns);
	add(object, "watched_s", row->watched_ns / NS_PER_S);
	add(object, "seen_s", row->seen_ns / NS_PER_S);
	json_object_object_add(object, "running",
			       json_object_new_boolean(
				       advice_is_running(table, row)));
	if (table->with_needs)
		json_object_object_add(object, "needs", needs_of(row));
	return object;
}

void advice_print_json(FILE *out, const struct advice_table *table)
{
	/* One row at a time, since a cluster has many. */
	fprintf(out, "{\"slowdown\":%.15g,\"services\":[\n", table->slowdown);
	for (size_t i = 0; i < table->count; i++) {
		fputs(i ? "," : "", out);
		view_print_json(out, object_of(table, &table->rows[i]));
	}
	fputs("]}\n", out);
}
