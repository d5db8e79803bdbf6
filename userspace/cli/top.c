// SPDX-License-Identifier: GPL-2.0
/* pathmm top: every tracked cgroup, live. */
#include <curses.h>
#include <error.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "command.h"
#include "top_table.h"

/* The summary and the header. */
#define HEAD_LINES 2
/* A title and a legend come with each plot. */
#define DETAIL_LINES (PLOT_FRAME_LINES + 5)
#define MIN_PLOT_HEIGHT 4
#define MAX_PLOT_HEIGHT 16

struct top {
	struct top_table table;
	uint64_t delay_ns;
	long rounds;
	bool batch;
	bool logarithmic;
	bool failed;
	/* The selection follows its cgroup when the order changes. */
	uint64_t selected_id;
	int selected;
	int first_shown;
};

static const struct argp_option options[] = {
	{ "batch", 'b', NULL, 0,
	  "Print the table once, as when the output is no terminal", 0 },
	{ "count", 'n', "N", 0, "Stop after N updates", 0 },
	{ "delay", 'd', "TIME", 0, "The time between updates (1s)", 0 },
	{ "miss-cost", 'c', "TIME", 0,
	  "Recommend memory limits, if reading one page back takes TIME, as in 100us",
	  0 },
	{ "sort", 's', "ORDER", 0, "name, memory, misses or cost", 0 },
	{ "total", 't', NULL, 0,
	  "Cover all the time since attach, not the last seconds", 0 },
	{}
};

static enum top_order order_argument(struct argp_state *state, const char *arg)
{
	for (int order = 0; order < TOP_ORDERS; order++)
		if (!strcasecmp(arg, top_order_names[order]))
			return order;
	argp_error(state, "sort by name, memory, misses or cost");
	return TOP_BY_NAME;
}

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
	struct top *top = state->input;

	if (key == 'b')
		top->batch = true;
	else if (key == 'n')
		top->rounds = number_argument(state, arg, 1, INT_MAX);
	else if (key == 'd')
		top->delay_ns = (uint64_t)time_argument(state, arg, 1e9);
	else if (key == 'c')
		top->table.miss_cost_ns = time_argument(state, arg, 0);
	else if (key == 's')
		top->table.order = order_argument(state, arg);
	else if (key == 't')
		top->table.span = PATHMM_TOTAL;
	else
		return ARGP_ERR_UNKNOWN;
	return 0;
}

static int run_batch(struct top *top)
{
	for (long round = 1;; round++) {
		if (top_table_read(&top->table))
			return library_error();
		top_print_summary(stdout, &top->table);
		top_print_header(stdout, &top->table);
		for (size_t i = 0; i < top->table.count; i++)
			top_print_row(stdout, &top->table.rows[i], 0);
		if (round >= top->rounds || fflush(stdout))
			return 0;
		sleep_ns(top->delay_ns);
		putchar('\n');
	}
}

static void select_row(struct top *top, int row)
{
	top->selected = MAX(MIN(row, (int)top->table.count - 1), 0);
	if (top->table.count)
		top->selected_id = top->table.rows[top->selected].cgroup->id;
}

static void update(struct top *top)
{
	top->failed = top_table_read(&top->table);
	for (size_t i = 0; i < top->table.count; i++)
		if (top->table.rows[i].cgroup->id == top->selected_id)
			top->selected = (int)i;
	select_row(top, top->selected);
}

/* The table gets up to half of the screen, and the selected curve the rest. */
static void compose(FILE *out, struct top *top)
{
	int count = (int)top->table.count, room = LINES - HEAD_LINES - 1;
	int rows = MIN(count, MAX(room / 2 - 2, 1));
	struct plot plot = { .width = COLS, .logarithmic = top->logarithmic };

	plot.height = MIN(room - rows - 1 - DETAIL_LINES, MAX_PLOT_HEIGHT);
	if (plot.height < MIN_PLOT_HEIGHT)
		rows = MIN(count, MAX(room, 1));
	top->first_shown =
		MIN(MIN(top->first_shown, top->selected), count - rows);
	top->first_shown = MAX(top->first_shown, top->selected - rows + 1);

	if (top->failed)
		fprintf(out, "%s\n", name_text(pathmm_error()));
	else
		top_print_summary(out, &top->table);
	top_print_header(out, &top->table);
	for (int i = 0; i < rows; i++)
		top_print_row(out, &top->table.rows[top->first_shown + i],
			      COLS);
	if (count && plot.height >= MIN_PLOT_HEIGHT) {
		fputc('\n', out);
		view_print(out, &top->table.rows[top->selected].view, &plot);
	}
}

static void draw_line(int line, const char *text, attr_t attributes)
{
	/* The line below is drawn later, over whatever wrapped into it. */
	move(line, 0);
	clrtoeol();
	addstr(text);
	mvchgat(line, 0, -1, attributes, 0, NULL);
}

static void draw(struct top *top)
{
	char *text = NULL, *rest;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	int marked;

	if (!out)
		return;
	compose(out, top);
	fclose(out);
	marked = top->table.count ?
			 HEAD_LINES + top->selected - top->first_shown :
			 -1;
	rest = text;
	for (int line = 0; line < LINES - 1; line++) {
		attr_t attributes = line == HEAD_LINES - 1 ? A_BOLD : A_NORMAL;

		draw_line(line, strsep(&rest, "\n") ?: "",
			  line == marked ? A_REVERSE : attributes);
	}
	draw_line(LINES - 1,
		  "q quit  up/down select  s sort  t recent/total  l log scale",
		  A_DIM);
	refresh();
	free(text);
}

static void handle_key(struct top *top, int key)
{
	switch (key) {
	case KEY_UP:
	case 'k':
		select_row(top, top->selected - 1);
		break;
	case KEY_DOWN:
	case 'j':
		select_row(top, top->selected + 1);
		break;
	case KEY_PPAGE:
		select_row(top, top->selected - LINES / 3);
		break;
	case KEY_NPAGE:
		select_row(top, top->selected + LINES / 3);
		break;
	case 's':
		top->table.order = (top->table.order + 1) % TOP_ORDERS;
		update(top);
		break;
	case 't':
		top->table.span = top->table.span == PATHMM_TOTAL ?
					  PATHMM_WINDOW :
					  PATHMM_TOTAL;
		update(top);
		break;
	case 'l':
		top->logarithmic = !top->logarithmic;
		break;
	}
}

/* Until the next update is due. Returns false to quit. */
static bool interact(struct top *top)
{
	uint64_t due = monotonic_ns() + top->delay_ns;

	do {
		int key;

		draw(top);
		timeout((int)(excess(due, monotonic_ns()) / NS_PER_MS) + 1);
		key = getch();
		/* After a hangup, getch() fails at once and for ever. */
		if (key == 'q' || key == 'Q' || !isatty(STDIN_FILENO))
			return false;
		handle_key(top, key);
	} while (monotonic_ns() < due);
	return true;
}

static int run_screen(struct top *top)
{
	SCREEN *screen;

	if (pathmm_check_module())
		return library_error();
	screen = newterm(NULL, stdout, stdin);
	if (!screen) {
		error(0, 0,
		      "this terminal is unknown; set TERM, or use --batch");
		return 1;
	}
	cbreak();
	noecho();
	keypad(stdscr, true);
	curs_set(0);
	for (long round = 1;; round++) {
		update(top);
		if (!interact(top) || round == top->rounds)
			break;
	}
	endwin();
	delscreen(screen);
	return 0;
}

static int top_main(int argc, char **argv)
{
	static const struct argp argp = {
		.options = options,
		.parser = parse_option,
		.doc = "Shows every attached cgroup, live.\v"
		       "MISS/S  pages read back each second, predicted at the present MEMORY\n"
		       "FLOOR   below this size there may be more misses than the curve shows\n"
		       "KNEE    the size at which 99% of the misses are gone\n"
		       "STACK   all the memory that it was seen to use, evicted or not\n"
		       "COST%   the share of one CPU that measuring it takes\n"
		       "SOFT    a memory.high that slows it by 5% at most; HARD, a memory.max",
	};
	struct top top = { .delay_ns = NS_PER_S };
	int status;

	argp_parse(&argp, argc, argv, 0, NULL, &top);
	if (top.batch || !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		status = run_batch(&top);
	else
		status = run_screen(&top);
	top_table_clear(&top.table);
	return status;
}

DEFINE_COMMAND(top, top_main, "watch every attached cgroup")
