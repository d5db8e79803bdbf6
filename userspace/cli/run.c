// SPDX-License-Identifier: GPL-2.0
/* pathmm run: profiles a command in a cgroup of its own. */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command.h"
#include "miss_cost.h"
#include "profile.h"
#include "view/view.h"

enum {
	KEY_JSON = 256,
	KEY_HUGE_PAGES,
	KEY_PARENT,
	KEY_REPORT,
	KEY_SCRATCH
};

struct request {
	struct profile profile;
	const char *output;
	const char *page;
	bool logarithmic;
	bool json;
};

static const struct argp_option options[] = {
	{ "miss-cost", 'c', "TIME", 0,
	  "The time to read one page back, as in 80us; measured if not given",
	  0 },
	{ "scratch", KEY_SCRATCH, "DIR", 0,
	  "Measure file misses on the disk that holds DIR (.)", 0 },
	{ "output", 'o', "FILE", 0,
	  "Report to FILE, or to standard output for -", 0 },
	{ "json", KEY_JSON, NULL, 0, "Report in JSON", 0 },
	{ "report", KEY_REPORT, "FILE.html", 0,
	  "Also write a page that shows where and when it faults", 0 },
	{ "log", 'l', NULL, 0, "Plot misses on a logarithmic scale", 0 },
	{ "user", 'u', "NAME", 0, "Run the command as this user", 0 },
	{ "option", 'O', "KEY=VALUE", 0,
	  "An option for the module, such as mode=full", 0 },
	{ "huge-pages", KEY_HUGE_PAGES, NULL, 0,
	  "Has no effect: huge pages are always left as they are", 0 },
	{ "parent", KEY_PARENT, "CGROUP", 0, "Make the cgroup in this one", 0 },
	{}
};

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
	struct request *request = state->input;
	struct profile *profile = &request->profile;

	switch (key) {
	case 'c':
		profile->sizing.cost =
			miss_cost_given(time_argument(state, arg, 0));
		break;
	case KEY_SCRATCH:
		if (access(arg, W_OK))
			argp_failure(state, CHILD_OWN_FAILURE, errno,
				     "cannot write in %s", arg);
		profile->scratch_dir = arg;
		break;
	case 'o':
		request->output = arg;
		break;
	case KEY_REPORT:
		request->page = arg;
		break;
	case KEY_JSON:
		request->json = true;
		break;
	case 'l':
		request->logarithmic = true;
		break;
	case 'u':
		profile->child.user = getpwnam(arg);
		if (!profile->child.user)
			argp_error(state, "there is no user \"%s\"", arg);
		break;
	case 'O':
		option_argument(state, arg, profile->module_options);
		break;
	case KEY_HUGE_PAGES:
		break;
	case KEY_PARENT:
		profile->parent = arg;
		break;
	case ARGP_KEY_ARG:
		/* What follows is the command's, options too. */
		profile->child.argv = state->argv + state->next - 1;
		state->next = state->argc;
		break;
	case ARGP_KEY_END:
		if (!profile->child.argv)
			argp_error(state, "name a command to run");
		break;
	default:
		return ARGP_ERR_UNKNOWN;
	}
	return 0;
}

static void report_json(FILE *out, const struct profile *profile,
			const struct view *view)
{
	json_object *object = json_object_new_object();
	json_object *words = put_array(object, "command");

	for (char **word = profile->child.argv; *word; word++)
		put_text(words, NULL, *word);
	put_count(object, "status", profile->child.status);
	put_count(object, "peak_bytes", profile->sizing.holdings.peak_bytes);
	view_add_json(object, view);
	view_print_json(out, object);
}

static void report(FILE *out, struct request *request)
{
	struct profile *profile = &request->profile;
	const struct view view = { .name = profile->child.argv[0],
				   .curve = profile->curve,
				   .limit = UINT64_MAX,
				   .sizing = &profile->sizing,
				   .finished = true };
	const struct plot plot = { .width = plot_width(out),
				   .height = 12,
				   .logarithmic = request->logarithmic,
				   .totals = true };

	if (request->json) {
		report_json(out, profile, &view);
		return;
	}
	if (out == stderr)
		fputc('\n', out);
	view_print(out, &view, &plot);
	fprintf(out, "  With its page cache, it held %s at most.\n",
		size_text(profile->sizing.holdings.peak_bytes));
}

/* Early, to fail before a long run; but an old report stays until the end. */
static FILE *open_output(const char *path)
{
	FILE *out;

	if (!path)
		return stderr;
	if (path[0] == '-' && !path[1])
		return stdout;
	out = fopen(path, "ae");
	if (!out)
		error(0, errno, "cannot write %s", name_text(path));
	return out;
}

static bool write_report(FILE *out, struct request *request)
{
	bool own = out != stdout && out != stderr;
	struct stat st;

	if (!own || fstat(fileno(out), &st) || !S_ISREG(st.st_mode) ||
	    !ftruncate(fileno(out), 0)) {
		report(out, request);
		if (!fflush(out) && !ferror(out))
			return true;
	}
	error(0, errno, "cannot write the report");
	return false;
}

static void run_and_report(struct request *request, FILE *out)
{
	struct profile *profile = &request->profile;

	if (!profile_run(profile))
		return;
	if (!write_report(out, request))
		child_fail(&profile->child);
	pathmm_curve_free(profile->curve);
	if (!profile->capture)
		return;
	/* Nothing is left to clean up, and the page may take a while. */
	sigprocmask(SIG_SETMASK, &profile->child.original_mask, NULL);
	if (!capture_write(profile->capture, &profile->sizing))
		child_fail(&profile->child);
}

static int run_main(int argc, char **argv)
{
	static const struct argp argp = {
		.options = options,
		.parser = parse_option,
		.args_doc = "-- COMMAND [ARGUMENT...]",
		.doc = "Runs COMMAND in a cgroup of its own, then says on standard error how much memory it needs. Exits as COMMAND did; with 125 if pathmm itself fails.",
	};
	struct request request = {};
	struct profile *profile = &request.profile;
	FILE *out;

	argp_err_exit_status = CHILD_OWN_FAILURE;
	argp_parse(&argp, argc, argv, ARGP_IN_ORDER, NULL, &request);
	if (pathmm_check_module()) {
		library_error();
		return CHILD_OWN_FAILURE;
	}
	if (request.page)
		profile->capture =
			capture_create(request.page, profile->child.argv);
	out = request.page && !profile->capture ? NULL :
						  open_output(request.output);
	if (out)
		run_and_report(&request, out);
	capture_destroy(profile->capture);
	return out ? profile->child.status : CHILD_OWN_FAILURE;
}

DEFINE_COMMAND(run, run_main, "find how much memory a command needs")
