/* SPDX-License-Identifier: GPL-2.0 */
/* The rows of "pathmm top", apart from how they reach the screen. */
#ifndef PATHMM_CLI_TOP_TABLE_H
#define PATHMM_CLI_TOP_TABLE_H

#include "view/view.h"

/* Numbers sort with the greatest first. */
enum top_order {
	TOP_BY_NAME,
	TOP_BY_MEMORY,
	TOP_BY_MISSES,
	TOP_BY_COST,
	TOP_ORDERS
};

struct top_row {
	const struct pathmm_cgroup *cgroup;
	struct view view;
	char state[8];
	uint64_t memory;
	/* Bytes, misses a second, and percent of a CPU. */
	double keys[TOP_ORDERS];
};

struct top_table {
	struct pathmm_cgroup *cgroups;
	struct top_row *rows;
	size_t count;
	enum top_order order;
	enum pathmm_span span;
	/* If it is given, each row is sized. */
	double miss_cost_ns;
};

extern const char *const top_order_names[TOP_ORDERS];

/* Replaces the rows. If it fails there are none, and pathmm_error() is set. */
int top_table_read(struct top_table *table);
void top_table_clear(struct top_table *table);

/* Each prints one line. A @width of 0 leaves names whole. */
void top_print_summary(FILE *out, const struct top_table *table);
void top_print_header(FILE *out, const struct top_table *table);
void top_print_row(FILE *out, const struct top_row *row, int width);

#endif
