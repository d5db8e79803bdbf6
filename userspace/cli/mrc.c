// SPDX-License-Identifier: GPL-2.0
/* pathmm mrc: shows curves. */
#include <error.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "command.h"
#include "view/view.h"

enum {
	KEY_JSON = 256,
	KEY_TSV,
	KEY_WIDTH,
	KEY_HEIGHT,
	KEY_DAY,
	KEY_WEEK
};

struct request {
	int format;
	enum pathmm_span span;
	struct plot plot;
	double miss_cost_ns;
	uint64_t watch_ns;
	long rounds;
	const char *input;
	char **names;
	int name_count;
	/* Curves printed on this screen, or in this stream. */
	long shown;
};

static const struct argp_option options[] = {
	{ "json", KEY_JSON, NULL, 0, "Print one JSON object a line", 0 },
	{ "tsv", KEY_TSV, NULL, 0, "Print tab-separated rows", 0 },
	{ "total", 't', NULL, 0,
	  "Cover all the time since attach, not the last seconds", 0 },
	{ "day", KEY_DAY, NULL, 0, "Cover the last one to two days", 0 },
	{ "week", KEY_WEEK, NULL, 0, "Cover the last one to two weeks", 0 },
	{ "miss-cost", 'c', "TIME", 0,
	  "Recommend memory limits, given that your disk or swap takes TIME to read one page back, as in 100us",
	  0 },
	{ "watch", 'w', "TIME", OPTION_ARG_OPTIONAL,
	  "Repeat every second, or every TIME", 0 },
	{ "count", 'n', "N", 0, "Watch, and stop after N updates", 0 },
	{ "input", 'i', "FILE", 0,
	  "Read a saved mrc file, or standard input for -", 0 },
	{ "log", 'l', NULL, 0, "Plot misses on a logarithmic scale", 0 },
	{ "width", KEY_WIDTH, "N", 0, "Columns of the plot", 0 },
	{ "height", KEY_HEIGHT, "N", 0, "Lines of the plot (12)", 0 },
	{}
};

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
	struct request *request = state->input;

	switch (key) {
	case KEY_JSON:
	case KEY_TSV:
		if (request->format && request->format != key)
			argp_error(state, "choose one of --json and --tsv");
		request->format = key;
		break;
	case 't':
		request->span = PATHMM_TOTAL;
		break;
	case KEY_DAY:
		request->span = PATHMM_DAY;
		break;
	case KEY_WEEK:
		request->span = PATHMM_WEEK;
		break;
	case 'c':
		request->miss_cost_ns = time_argument(state, arg, 0);
		break;
	case 'w':
		request->watch_ns =
			(uint64_t)time_argument(state, arg ?: "1", 1e9);
		break;
	case 'n':
		request->rounds = number_argument(state, arg, 1, INT_MAX);
		break;
	case 'i':
		request->input = arg;
		break;
	case 'l':
		request->plot.logarithmic = true;
		break;
	case KEY_WIDTH:
		request->plot.width = (int)number_argument(state, arg,
							   PLOT_MIN_WIDTH,
							   PLOT_MAX_WIDTH);
		break;
	case KEY_HEIGHT:
		request->plot.height = (int)number_argument(state, arg, 2, 200);
		break;
	case ARGP_KEY_ARGS:
		if (request->input)
			argp_error(state, "give cgroups or --input, not both");
		request->names = state->argv + state->next;
		request->name_count = state->argc - state->next;
		break;
	default:
		return ARGP_ERR_UNKNOWN;
	}
	return 0;
}

/* Frees @view. */
static int show(struct request *request, struct view *view)
{
	struct plot plot = request->plot;

	if (request->format == KEY_JSON) {
		json_object *object = json_object_new_object();

		put_text(object, request->input ? "input" : "cgroup",
			 view->name);
		view_add_json(object, view);
		view_print_json(stdout, object);
	} else if (request->format == KEY_TSV) {
		view_print_tsv(stdout, view, !request->shown);
	} else {
		if (request->shown)
			putchar('\n');
		plot.width = plot.width ?: plot_width(stdout);
		view_print(stdout, view, &plot);
	}
	request->shown++;
	view_free(view);
	return 0;
}

static int show_cgroup(struct request *request,
		       const struct pathmm_cgroup *cgroup)
{
	struct view view;

	if (view_read(&view, cgroup, request->span, request->miss_cost_ns))
		return library_error();
	return show(request, &view);
}

static int show_attached(struct request *request)
{
	struct pathmm_cgroup *cgroups;
	int status = 0;
	size_t count;

	if (pathmm_list(&cgroups, &count))
		return library_error();
	for (size_t i = 0; i < count; i++)
		status |= show_cgroup(request, &cgroups[i]);
	free(cgroups);
	if (!count)
		error(0, 0,
		      "no cgroup is attached; run \"pathmm attach CGROUP\"");
	return status || !count;
}

static int show_round(struct request *request)
{
	struct pathmm_cgroup cgroup;
	struct view view;
	int status = 0;

	if (request->input)
		return view_load(&view, request->input, request->miss_cost_ns) ?
			       library_error() :
			       show(request, &view);
	if (!request->name_count)
		return show_attached(request);
	for (int i = 0; i < request->name_count; i++)
		if (pathmm_cgroup_resolve(request->names[i], &cgroup))
			status = library_error();
		else
			status |= show_cgroup(request, &cgroup);
	return status;
}

static int watch(struct request *request)
{
	bool redraw = !request->format && isatty(STDOUT_FILENO);
	/* A frame goes out in one write, so that it does not flicker. */
	static char frame[1 << 16];

	setvbuf(stdout, frame, _IOFBF, sizeof(frame));
	for (long round = 1;; round++) {
		if (redraw) {
			fputs("\033[H\033[J", stdout);
			request->shown = 0;
		}
		if (show_round(request) || fflush(stdout))
			return 1;
		if (round == request->rounds)
			return 0;
		sleep_ns(request->watch_ns ?: NS_PER_S);
	}
}

static int mrc_main(int argc, char **argv)
{
	static const struct argp argp = {
		.options = options,
		.parser = parse_option,
		.args_doc = "[CGROUP...]",
		.doc = "Shows how many pages each cgroup would have to read back from disk or swap (its misses) at every memory size. Without CGROUP, shows all that are attached.",
	};
	struct request request = { .plot.height = 12 };
	int status;

	argp_parse(&argp, argc, argv, 0, NULL, &request);
	if (request.watch_ns || request.rounds)
		return watch(&request);
	status = show_round(&request);
	if (!status && !request.format && request.miss_cost_ns <= 0)
		hint("For limits to set, add --miss-cost 100us, or your disk's time for one page.");
	return status;
}

DEFINE_COMMAND(mrc, mrc_main, "show how much memory attached cgroups need")
