// SPDX-License-Identifier: GPL-2.0
/* pathmm report: its command line. */
#include <errno.h>
#include <error.h>
#include <sys/stat.h>

#include "command.h"
#include "report/report.h"
#include "sim_arguments.h"

enum {
	CGROUP = FIRST_OWN_KEY,
	PROGRAM,
	ROOT,
	TITLE,
};

static const struct argp_option option_table[] = {
	{ "output", 'o', "FILE", 0, "The page to write; - is standard output",
	  1 },
	{ "title", TITLE, "TEXT", 0, "Its heading", 0 },
	{ "quiet", 'q', NULL, 0, "No progress bar", 0 },

	{ NULL, 0, NULL, 0, "What to simulate:", 2 },
	{ "limit", 'l', "SIZE", 0,
	  "The memory in which policies are compared: a size such as 64M, frames, or a share of the footprint such as 80% (default: the recorded limit if it causes faults, else 75% of the need)",
	  0 },
	{ "policy", 'p', "LIST", 0,
	  "Policies or plug-ins to set beside lru and opt (default: region,dead,lirs,arc,mru)",
	  0 },
	{ "miss-cost", 'c', "TIME", 0,
	  "Of a fault, as in 80us (default: as recorded, else 100us)", 0 },
	{ "run-time", RUN_TIME, "TIME", 0,
	  "Of the whole run without faults (default: the recorded CPU time, else 100ns a reference)",
	  0 },

	{ NULL, 0, NULL, 0, "Names:", 3 },
	{ "region", REGION, "NAME=START-END", 0,
	  "Name a range of addresses in a trace without mappings", 0 },
	{ "program", PROGRAM, "FILE[@ADDRESS]", 0,
	  "Take variables' names from this program, in a trace without mappings",
	  0 },
	{ "root", ROOT, "DIR", 0,
	  "Look for a recording's programs and libraries below DIR, and trust them",
	  0 },

	{ NULL, 0, NULL, 0, "Input:", 4 },
	{ "cgroup", CGROUP, "CGROUP", 0,
	  "Only this cgroup of a recording; may be repeated", 0 },
	{ "sample", SAMPLE, "N", 0,
	  "Follow one page in N, a power of two (default: policies are sampled as the length requires)",
	  0 },
	{ 0 }
};

static void set_program(struct argp_state *state, char *arg)
{
	struct report_request *request = state->input;
	char *at = strrchr(arg, '@'), *end;

	request->program = arg;
	if (!at || at[1] != '0')
		return;
	errno = 0;
	request->program_address = strtoull(at + 1, &end, 16);
	if (errno || *end)
		argp_error(
			state,
			"--program takes a file and where it was loaded, as in ./a.out@0x555555554000");
	*at = '\0';
}

static void set_root(struct argp_state *state, const char *arg)
{
	struct report_request *request = state->input;
	struct stat status;

	if (stat(arg, &status) || !S_ISDIR(status.st_mode))
		argp_error(state,
			   "--root takes a directory, and \"%s\" is none",
			   name_text(arg));
	request->root = arg;
}

static void add_word(struct argp_state *state, struct word_list *list,
		     const char *word)
{
	if (list->count == MAX_SUBJECTS)
		argp_error(state, "a page has room for %d traces or cgroups",
			   MAX_SUBJECTS);
	list->items[list->count++] = word;
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
	struct report_request *request = state->input;
	struct sim_options *sim = &request->sim;

	switch (key) {
	case 'o':
		request->output = arg;
		break;
	case TITLE:
		request->title = arg;
		break;
	case 'l':
		sim->sizes[0] = sim_parse_size(state, arg);
		sim->nr_sizes = 1;
		break;
	case PROGRAM:
		set_program(state, arg);
		break;
	case ROOT:
		set_root(state, arg);
		break;
	case CGROUP:
		add_word(state, &request->cgroups, arg);
		break;
	case SAMPLE:
		sim->replay.shift = sample_argument(state, arg, PMM_MAX_SHIFT);
		request->fixed_rate = true;
		break;
	case ARGP_KEY_ARG:
		add_word(state, &sim->traces, arg);
		break;
	case ARGP_KEY_END:
		if (!sim->traces.count)
			argp_error(state,
				   "give a trace, or - for standard input");
		if (!request->output)
			argp_error(state,
				   "name the page, as in -o report.html");
		break;
	default:
		return sim_parse_shared(key, arg, state);
	}
	return 0;
}

/* The parsers that are shared with "pathmm sim" take the request for theirs. */
_Static_assert(!offsetof(struct report_request, sim), "sim comes first");

static int run_report(int argc, char **argv)
{
	static struct report_request request;
	const struct argp_child children[] = {
		{ &trace_options_argp, 0, NULL, 4 }, { 0 }
	};
	const struct argp argp = {
		.options = option_table,
		.parser = parse,
		.args_doc = "-o FILE.html TRACE...",
		.doc = "Writes one page, which works offline, on how much memory a workload needs, where and when it faults, and which policy would help.\v"
		       "TRACE is anything that \"pathmm sim\" reads. Several traces, and the cgroups of a recording, can be set side by side on the page.",
		.children = children,
	};
	struct problem problem;

	argp_parse(&argp, argc, argv, 0, NULL, &request);
	if (report_write(&request, &problem))
		return 0;
	error(0, 0, "%s", name_text(problem.text));
	return 1;
}

DEFINE_COMMAND(report, run_report, "write a paging profile as one HTML page");
