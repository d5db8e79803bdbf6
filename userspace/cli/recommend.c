// SPDX-License-Identifier: GPL-2.0
/* "pathmm recommend": the sizes that the history shows each service to need. */
#include <errno.h>
#include <string.h>

#include "command.h"
#include "recommend_cluster.h"
#include "view/advice_history.h"
#include "view/advice_print.h"
#include "view/plot.h"

enum {
	OPT_JSON = 'j',
	OPT_SINCE = 256,
	OPT_SLOWDOWN,
	OPT_MIN_WATCHED,
	OPT_HISTORY,
	OPT_HTML,
	OPT_SYSTEMD,
	OPT_DOCKER,
	/* The forms from here on are a cluster's. */
	OPT_KUBECTL,
	OPT_RESIZE,
	OPT_PATCH,
};

static const struct argp_option options[] = {
	{ "since", OPT_SINCE, "WHEN", 0,
	  "Leave out what is older, as in 12h, 7d or 2026-01-31", 0 },
	{ "slowdown", OPT_SLOWDOWN, "PERCENT", 0,
	  "The time that a service may lose to misses (1%)", 0 },
	{ "miss-cost", 'c', "TIME", 0,
	  "The time that a miss takes (default: as pathmmd found it)", 0 },
	{ "min-watched", OPT_MIN_WATCHED, "SPAN", 0,
	  "Give no size for what was watched for less (1h)", 0 },
	{ "history", OPT_HISTORY, "FILE", 0,
	  "Read this (" HISTORY_DEFAULT_PATH ")", 0 },
	{ "json", OPT_JSON, NULL, 0, "Print JSON", 0 },
	{ "html", OPT_HTML, "FILE", 0,
	  "Write a page with the table and charts; - is standard output", 0 },
	{ "systemd", OPT_SYSTEMD, NULL, 0,
	  "Print a drop-in for one SERVICE, or else a command for each unit",
	  0 },
	{ "docker", OPT_DOCKER, NULL, 0,
	  "Print flags for one SERVICE, or else a command for each container",
	  0 },
	{ "kubectl", OPT_KUBECTL, NULL, 0,
	  "Print a command that patches each workload", 0 },
	{ "resize", OPT_RESIZE, NULL, 0,
	  "Print a command that resizes each running pod in place", 0 },
	{ "patch", OPT_PATCH, NULL, 0, "Print the patch of one workload", 0 },
	{ 0 }
};

struct arguments {
	struct advice_table table;
	struct cluster cluster;
	const char *history;
	const char *page;
	int form;
	int names;
};

static bool parse_span(const char *text, uint64_t *ns)
{
	double value = time_in(text, 0);

	if (!(value >= NS_PER_S && value < 1e19))
		return false;
	*ns = (uint64_t)value;
	return true;
}

static bool parse_since(const char *text, uint64_t now_ns, uint64_t *since_ns)
{
	static const char *const formats[] = { "%F", "%F %R", "%F %T", "%FT%R",
					       "%FT%T" };

	if (parse_span(text, since_ns)) {
		*since_ns = excess(now_ns, *since_ns);
		return true;
	}
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		struct tm local = { .tm_isdst = -1 };
		const char *end = strptime(text, formats[i], &local);
		time_t seconds = end && !*end ? mktime(&local) : -1;

		if (seconds >= 0 && (uint64_t)seconds <= now_ns / NS_PER_S) {
			*since_ns = seconds * NS_PER_S;
			return true;
		}
	}
	return false;
}

static bool parse_percent(const char *text, double *share)
{
	char *end;

	*share = strtod(text, &end) / 100;
	return end != text && (!*end || !strcmp(end + strspn(end, " "), "%")) &&
	       *share >= 0 && *share <= 1;
}

static void check_source(struct argp_state *state)
{
	const struct arguments *arguments = state->input;
	int form = arguments->form;

	if (!arguments->cluster.server.http.url) {
		if (form >= OPT_KUBECTL)
			argp_error(
				state,
				"--kubectl, --resize and --patch need --prometheus");
	} else if (form == OPT_SYSTEMD || form == OPT_DOCKER ||
		   arguments->history || arguments->table.miss_ns) {
		argp_error(
			state,
			"--systemd, --docker, --history and --miss-cost are for one machine, and do not go with --prometheus");
	}
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
	struct arguments *arguments = state->input;
	struct advice_table *table = &arguments->table;
	const char *wanted = NULL;

	switch (key) {
	case OPT_SINCE:
		if (!parse_since(arg, table->now_ns, &table->since_ns))
			wanted =
				"a span or a past date; write it as 12h, 7d or 2026-01-31";
		break;
	case OPT_MIN_WATCHED:
		if (!parse_span(arg, &table->least_watched_ns))
			wanted = "a span; write it as 10m, 12h or 7d";
		break;
	case OPT_SLOWDOWN:
		if (!parse_percent(arg, &table->slowdown))
			wanted = "a slowdown from 0% to 100%; write it as 2%";
		break;
	case 'c':
		table->miss_ns = (uint64_t)time_argument(state, arg, 0);
		break;
	case OPT_HISTORY:
		arguments->history = arg;
		break;
	case OPT_HTML:
	case OPT_JSON:
	case OPT_SYSTEMD:
	case OPT_DOCKER:
	case OPT_KUBECTL:
	case OPT_RESIZE:
	case OPT_PATCH:
		if (arguments->form && arguments->form != key)
			argp_error(
				state,
				"give only one of --json, --html, --systemd, --docker, --kubectl, --resize and --patch");
		arguments->form = key;
		arguments->page = arg;
		break;
	case ARGP_KEY_INIT:
		state->child_inputs[0] = &arguments->cluster;
		break;
	case ARGP_KEY_END:
		check_source(state);
		break;
	case ARGP_KEY_ARGS:
		table->patterns = state->argv + state->next;
		arguments->names = state->argc - state->next;
		break;
	default:
		return ARGP_ERR_UNKNOWN;
	}
	if (wanted)
		argp_error(state, "\"%s\" is not %s", name_text(arg), wanted);
	return 0;
}

static bool write_page(const char *path, const struct advice_table *table,
		       struct problem *problem)
{
	FILE *out = strcmp(path, "-") ? fopen(path, "we") : stdout;
	bool failed = !out;

	if (out) {
		advice_print_page(out, table);
		failed = fflush(out) || ferror(out);
		failed |= out != stdout && fclose(out);
	}
	return !failed || problem_set(problem, "cannot write %s: %s", path,
				      strerror(errno));
}

/* What is pasted whole must be for one service, or the last would win. */
static bool print_to_paste(const struct arguments *arguments,
			   struct problem *problem)
{
	const struct advice_table *table = &arguments->table;
	const struct advice *row = table->rows;
	bool docker = arguments->form == OPT_DOCKER;

	if (arguments->names != 1 || strpbrk(*table->patterns, "*?["))
		return advice_print_commands(stdout, table, docker) ||
		       problem_set(
			       problem,
			       "no %s has sizes; \"pathmm recommend\" says why",
			       docker ? "container" : "unit");
	if (table->count > 1)
		return problem_set(problem,
				   "that could be %s or %s; give the whole name",
				   row[0].name, row[1].name);
	if (!row->soft_bytes)
		return problem_set(
			problem,
			"%s has no sizes (%s); \"pathmm recommend\" says more",
			row->name, advice_verdict_word(row->verdict));
	if (docker)
		advice_print_docker_flags(stdout, row);
	else
		advice_print_drop_in(stdout, row);
	return true;
}

static bool print(const struct arguments *arguments, struct problem *problem)
{
	const struct advice_table *table = &arguments->table;
	const char *unknown = advice_unmatched(table);

	if (unknown)
		return problem_set(
			problem, "%s \"%s\"; \"pathmm recommend\" lists them",
			table->of_cluster ?
				"not enough data: there is no report of" :
				"the history has no service",
			unknown);
	switch (arguments->form) {
	case OPT_HTML:
		return write_page(arguments->page, table, problem);
	case OPT_SYSTEMD:
	case OPT_DOCKER:
		return print_to_paste(arguments, problem);
	case OPT_KUBECTL:
	case OPT_RESIZE:
		return advice_print_kubectl(stdout, table,
					    arguments->form == OPT_RESIZE) ||
		       problem_set(problem, "there is nothing to patch");
	case OPT_PATCH:
		return advice_print_patch(stdout, table, problem);
	case OPT_JSON:
		advice_print_json(stdout, table);
		return true;
	default:
		advice_print_table(stdout, table);
		for (size_t i = 0; i < table->count; i++)
			advice_print_chart(stdout, &table->rows[i],
					   plot_width(stdout));
		return true;
	}
}

static int recommend(int argc, char **argv)
{
	static const struct argp_child children[] = {
		{ &cluster_argp, 0, "Across a cluster:", 1 }, { 0 }
	};
	static const struct argp argp = {
		.options = options,
		.parser = parse,
		.children = children,
		.args_doc = "[SERVICE...]",
		.doc = "Prints the memory that each service needs, from the history that pathmmd keeps. For a SERVICE that is named, it also draws its need over time.",
	};
	struct arguments arguments = {
		.table.slowdown = 0.01,
		.table.now_ns = clock_ns(CLOCK_REALTIME),
		.table.least_watched_ns = HISTORY_HOUR_NS,
	};
	struct advice_table *table = &arguments.table;
	struct problem problem;
	bool done;

	argp_parse(&argp, argc, argv, 0, NULL, &arguments);
	if (arguments.cluster.server.http.url) {
		done = advice_from_cluster(table, &arguments.cluster, &problem);
	} else {
		table->with_needs = arguments.names || arguments.page;
		done = advice_from_store(table,
					 arguments.history ?:
							     HISTORY_DEFAULT_PATH,
					 &problem);
	}
	advice_sort(table);
	done = done && print(&arguments, &problem);
	if (!done)
		error(0, 0, "%s", name_text(problem.text));
	advice_free(table);
	fleet_free(&arguments.cluster.fleet);
	return !done;
}

DEFINE_COMMAND(recommend, recommend,
	       "print the memory that each service needs, from its history");
