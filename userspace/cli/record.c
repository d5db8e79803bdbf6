// SPDX-License-Identifier: GPL-2.0
/* pathmm record */
#include <argp.h>
#include <error.h>
#include <signal.h>
#include <unistd.h>

#include "base/clock.h"
#include "command.h"
#include "trace/recorder.h"

enum {
	ATTACH = 0x100
};

struct arguments {
	const char *output;
	char attach[PATHMM_PATH_MAX];
	double duration_ns;
	bool quiet;
	char **cgroups;
	int nr_cgroups;
};

static const struct argp_option options[] = {
	{ "output", 'o', "FILE", 0, "Write here; - is standard output", 0 },
	{ "duration", 'd', "TIME", 0,
	  "Stop after so many seconds, or as in 500ms, 10m, 2h (default: at Ctrl-C)",
	  0 },
	{ "option", 'O', "KEY=VALUE", 0,
	  "Attach with this option of the module, as in mode=full", 0 },
	{ "quiet", 'q', NULL, 0, "Print only warnings and errors", 0 },
	{ 0 }
};

static volatile sig_atomic_t stopping;

static error_t parse(int key, char *arg, struct argp_state *state)
{
	struct arguments *arguments = state->input;

	switch (key) {
	case 'o':
		arguments->output = arg;
		return 0;
	case 'd':
		arguments->duration_ns = time_argument(state, arg, 1e9);
		return 0;
	case 'O':
		option_argument(state, arg, arguments->attach);
		return 0;
	case 'q':
		arguments->quiet = true;
		return 0;
	case ARGP_KEY_ARGS:
		arguments->cgroups = state->argv + state->next;
		arguments->nr_cgroups = state->argc - state->next;
		return 0;
	case ARGP_KEY_SUCCESS:
		if (!arguments->output || !arguments->nr_cgroups)
			argp_error(state, "give -o FILE and a cgroup");
		else if (!strcmp(arguments->output, "-") &&
			 isatty(STDOUT_FILENO))
			argp_error(
				state,
				"a recording is binary; redirect it, or give a file");
		return 0;
	default:
		return ARGP_ERR_UNKNOWN;
	}
}

static void on_signal(int number)
{
	stopping = true;
}

static void catch_signals(void)
{
	const struct sigaction stop = { .sa_handler = on_signal };

	sigaction(SIGINT, &stop, NULL);
	sigaction(SIGTERM, &stop, NULL);
	/* Unless under nohup. */
	if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
		sigaction(SIGHUP, &stop, NULL);
	/* A failed write must still detach. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

static void record(struct recorder *recorder, const struct arguments *arguments)
{
	u64 start_ns = monotonic_ns();
	int status = recorder_poll(recorder, 0);

	if (status > 0 && !arguments->quiet)
		error(0, 0, "recording%s",
		      arguments->duration_ns > 0 ? "" : "; stop with Ctrl-C");
	while (status > 0 && !stopping &&
	       (arguments->duration_ns <= 0 ||
		(double)(monotonic_ns() - start_ns) < arguments->duration_ns))
		status = recorder_poll(recorder, 50);
	if (!status && !arguments->quiet)
		error(0, 0, "the cgroup was removed or detached");
}

static int run_record(int argc, char **argv)
{
	static const struct argp argp = {
		.options = options,
		.parser = parse,
		.args_doc = "-o FILE CGROUP...",
		.doc = "Records the page references of running cgroups, for \"pathmm sim\" and \"pathmm report\".",
	};
	struct arguments arguments = { 0 };
	struct recorder_totals totals;
	struct pathmm_cgroup *cgroups;
	struct recorder *recorder;
	struct problem problem;
	bool ok = true;

	argp_parse(&argp, argc, argv, 0, NULL, &arguments);
	cgroups = must_alloc(arguments.nr_cgroups, sizeof(*cgroups));
	for (int i = 0; i < arguments.nr_cgroups; i++)
		if (pathmm_cgroup_resolve(arguments.cgroups[i], &cgroups[i]))
			error(1, 0, "%s", pathmm_error());

	catch_signals();
	recorder = recorder_create(arguments.output, NULL, &problem);
	for (int i = 0; ok && i < arguments.nr_cgroups; i++)
		ok = recorder_add_cgroup(recorder, &cgroups[i],
					 *arguments.attach ? arguments.attach :
							     NULL);
	free(cgroups);
	if (ok)
		record(recorder, &arguments);
	if (!recorder_finish(recorder, &totals))
		error(1, 0, "%s", problem.text);
	if (totals.lost)
		error(0, 0,
		      "warning: %llu records were dropped; sample fewer pages, or write to a faster disk",
		      totals.lost);
	if (!arguments.quiet)
		error(0, 0, "%llu sampled references and %llu faults in %s",
		      totals.references, totals.faults, arguments.output);
	return 0;
}

DEFINE_COMMAND(record, run_record, "record a cgroup's page references");
