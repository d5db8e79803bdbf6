// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/support.h"
#include "base/text.h"
#include "top_table.h"

#define SPARKLINE_COLUMNS 10
#define MIN_NAME_COLUMNS 8

const char *const top_order_names[TOP_ORDERS] = { "name", "memory", "misses",
						  "cost" };

/* Fails for a cgroup that has just been detached. */
static bool read_row(struct top_row *row, const struct pathmm_cgroup *cgroup,
		     const struct top_table *table)
{
	const struct pathmm_curve *curve;
	struct pathmm_stat *stat;

	*row = (struct top_row){ .cgroup = cgroup };
	if (pathmm_stat_read(cgroup, &stat))
		return false;
	snprintf(row->state, sizeof(row->state), "%s",
		 pathmm_stat_text(stat, "state") ?: "-");
	row->keys[TOP_BY_COST] =
		(double)pathmm_stat_u64(stat, "sampler_ppm") / 1e4;
	pathmm_stat_free(stat);
	if (view_read(&row->view, cgroup, table->span, table->miss_cost_ns))
		return false;
	curve = row->view.curve;
	pathmm_cgroup_read_u64(cgroup, "memory.current", &row->memory);
	row->keys[TOP_BY_MEMORY] = (double)row->memory;
	/* An ancestor's limit squeezes too, so go by what is resident. */
	row->keys[TOP_BY_MISSES] =
		plot_rate(curve) *
		pathmm_curve_misses(curve, view_room(curve, row->memory));
	return true;
}

static int compare_rows(const void *a, const void *b, void *order)
{
	const struct top_row *first = a, *second = b;
	double x = first->keys[*(enum top_order *)order];
	double y = second->keys[*(enum top_order *)order];

	return (x < y) - (x > y) ?: strcmp(first->view.name, second->view.name);
}

void top_table_clear(struct top_table *table)
{
	for (size_t i = 0; i < table->count; i++)
		view_free(&table->rows[i].view);
	free(table->rows);
	free(table->cgroups);
	table->rows = NULL;
	table->cgroups = NULL;
	table->count = 0;
}

int top_table_read(struct top_table *table)
{
	size_t count;
	int err;

	top_table_clear(table);
	err = pathmm_list(&table->cgroups, &count);
	if (err)
		return err;
	table->rows = must_alloc(count + 1, sizeof(*table->rows));
	for (size_t i = 0; i < count; i++)
		table->count += read_row(&table->rows[table->count],
					 &table->cgroups[i], table);
	qsort_r(table->rows, table->count, sizeof(*table->rows), compare_rows,
		&table->order);
	return 0;
}

void top_print_summary(FILE *out, const struct top_table *table)
{
	double percent = 0;

	if (!table->count) {
		fputs("No cgroup is attached; run \"pathmm attach CGROUP\".\n",
		      out);
		return;
	}
	for (size_t i = 0; i < table->count; i++)
		percent += table->rows[i].keys[TOP_BY_COST];
	fprintf(out,
		"%zu attached; sampling takes %.2f%% of a CPU; %s, sorted by %s\n",
		table->count, percent,
		table->span == PATHMM_TOTAL ? "since attach" : "last seconds",
		top_order_names[table->order]);
}

void top_print_header(FILE *out, const struct top_table *table)
{
	fprintf(out, "%-7s %6s %6s %6s %6s %6s %6s %5s", "STATE", "MEMORY",
		"LIMIT", "MISS/S", "FLOOR", "KNEE", "STACK", "COST%");
	if (table->miss_cost_ns > 0)
		fprintf(out, " %6s %6s", "SOFT", "HARD");
	fprintf(out, " %-*s %s\n", SPARKLINE_COLUMNS, "CURVE", "CGROUP");
}

/* "1.50G": one word, which awk can count and pathmm_parse_size() can read. */
static int print_size(FILE *out, uint64_t bytes)
{
	char *text = size_text(bytes), *space = strchr(text, ' ');

	space[0] = space[1];
	space[1] = '\0';
	return fprintf(out, " %6s", bytes == UINT64_MAX ? "max" : text);
}

static int print_limit(FILE *out, bool known, uint64_t bytes)
{
	return known ? print_size(out, view_round_up(bytes)) :
		       fprintf(out, " %6s", "?");
}

static int print_answer(FILE *out, const struct view *view)
{
	const struct pathmm_answer *level = view_usual_level(view->sizing);
	bool known = level->doubt != PATHMM_SQUEEZED && view_has_sizes(view);
	uint64_t hard = view_hard_limit(view);
	int used = print_limit(out, known, level->soft_bytes);

	return used + print_limit(out, hard, hard);
}

/* A path's end says most about it. */
static void print_name(FILE *out, const char *name, int columns)
{
	size_t length = strlen(name);

	if (columns < MIN_NAME_COLUMNS)
		columns = MIN_NAME_COLUMNS;
	if (length > (size_t)columns) {
		fputs("..", out);
		name += length - columns + 2;
		while ((*name & 0xc0) == 0x80)
			name++;
	}
	fputs(name, out);
}

void top_print_row(FILE *out, const struct top_row *row, int width)
{
	const struct pathmm_curve *curve = row->view.curve;
	int used = fprintf(out, "%-7s", name_text(row->state));

	used += print_size(out, row->memory);
	used += print_size(out, row->view.limit);
	used += fprintf(out, " %6s", count_text(row->keys[TOP_BY_MISSES]));
	used += print_size(out, curve->floor_bytes);
	used += print_size(out, pathmm_curve_size_for_misses(
					curve, curve->points[0].misses / 100));
	used += print_size(out, curve->stack_bytes);
	used += fprintf(out, " %5.2f", row->keys[TOP_BY_COST]);
	if (row->view.sizing)
		used += print_answer(out, &row->view);
	used += fprintf(out, " ");
	plot_sparkline(out, curve, SPARKLINE_COLUMNS);
	fputc(' ', out);
	print_name(out, name_text(row->view.name),
		   width ? width - used - SPARKLINE_COLUMNS - 2 :
			   PATHMM_PATH_MAX);
	fputc('\n', out);
}
