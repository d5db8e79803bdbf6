// SPDX-License-Identifier: GPL-2.0
/* The rows for programs to read. Fields are only ever added. */
#include "advice_print.h"
#include "base/clock.h"
#include "base/numbers.h"
#include "cluster/fleet.h"
#include "json.h"

static void put_needs(json_object *array, const struct advice *row)
{
	for (size_t i = 0; i < row->need_count; i++) {
		json_object *need = put_object(array, NULL);

		put_count(need, "start_s", row->needs[i].start_ns / NS_PER_S);
		put_count(need, "end_s", row->needs[i].end_ns / NS_PER_S);
		put_count(need, "need_bytes", row->needs[i].need_bytes);
		put_count(need, "used_bytes", row->needs[i].used_bytes);
	}
}

static void put_workload(json_object *object, const struct advice *row)
{
	put_text(object, "namespace", row->newest->namespace);
	put_text(object, "kind", row->newest->kind);
	put_text(object, "workload", row->newest->workload);
	put_text(object, "container", row->newest->container);
	put_count(object, "replicas", row->replicas);
	put_count_unless(object, "request_bytes", row->request_bytes, 0);
}

static json_object *object_of(const struct advice_table *table,
			      const struct advice *row)
{
	json_object *object = json_object_new_object();

	put_text(object, "name", row->name);
	put_text(object, "verdict", advice_verdict_word(row->verdict));
	put_text(object, "reason", advice_reason_text(row->reason));
	put_text(object, "confidence", advice_confidence_word(row->confidence));
	put_count_unless(object, "soft_bytes", row->soft_bytes, 0);
	put_count_unless(object, "hard_bytes", row->hard_bytes, 0);
	if (row->soft_bytes)
		put_count(object, "saving_bytes", row->saving_bytes);
	else
		put_null(object, "saving_bytes");
	put_count_unless(object, "high_bytes", row->high_bytes, UNLIMITED);
	put_count_unless(object, "max_bytes", row->max_bytes, UNLIMITED);
	put_count(object, "used_bytes", row->used_bytes);
	put_flag(object, "swap", row->can_swap);
	put_count(object, "watched_s", row->watched_ns / NS_PER_S);
	put_count(object, "seen_s", row->seen_ns / NS_PER_S);
	put_flag(object, "running", advice_is_running(table, row));
	if (row->workload) {
		put_workload(object, row);
	} else {
		put_count(object, "swapped_bytes", row->swapped_bytes);
		put_count(object, "miss_ns", row->miss_ns);
	}
	if (table->with_needs)
		put_needs(put_array(object, "needs"), row);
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
