// SPDX-License-Identifier: GPL-2.0
/* pathmm run: profiles a command in a cgroup of its own. */
#include <errno.h>
#include <error.h>
#include <fcntl.h>
#include <json-c/json.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "child.h"
#include "command.h"
#include "miss_cost.h"
#include "report/capture.h"
#include "transient.h"
#include "view/view.h"

#define OBSERVE_NS 200e6

enum {
	KEY_JSON = 256,
	KEY_HUGE_PAGES,
	KEY_PARENT,
	KEY_REPORT,
	KEY_SCRATCH
};

struct request {
	struct child child;
	char module_options[PATHMM_PATH_MAX];
	const char *parent;
	const char *scratch_dir;
	const char *output;
	const char *page;
	struct capture *capture;
	double miss_cost_ns;
	bool logarithmic;
	bool json;
};

/*
 * What a run leaves. The command's memory is gone when it ends, so the sizes
 * are the greatest seen while it ran.
 */
struct profile {
	struct pathmm_curve *curve;
	struct sizing sizing;
	uint64_t fixed_bytes;
	uint64_t cache_bytes;
	uint64_t unseen_bytes;
	uint64_t stack_bytes;
	uint64_t samples;
	uint64_t lazy_bytes;
};

static const struct argp_option options[] = {
	{ "miss-cost", 'c', "TIME", 0,
	  "The time that a miss takes, as in 80us; measured if not given", 0 },
	{ "scratch", KEY_SCRATCH, "DIR", 0,
	  "Measure file misses on the disk that holds DIR (.)", 0 },
	{ "output", 'o', "FILE", 0,
	  "Report to FILE, or to standard output for -", 0 },
	{ "json", KEY_JSON, NULL, 0, "Report in JSON", 0 },
	{ "report", KEY_REPORT, "FILE.html", 0,
	  "Also record the run, and write the page that \"pathmm report\" does",
	  0 },
	{ "log", 'l', NULL, 0, "Plot misses on a logarithmic scale", 0 },
	{ "user", 'u', "NAME", 0, "Run the command as this user", 0 },
	{ "option", 'O', "KEY=VALUE", 0,
	  "An option for the module, such as mode=full", 0 },
	{ "huge-pages", KEY_HUGE_PAGES, NULL, 0,
	  "Leave transparent huge pages on, though they inflate the curve", 0 },
	{ "parent", KEY_PARENT, "CGROUP", 0, "Make the cgroup in this one", 0 },
	{}
};

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
	struct request *request = state->input;

	switch (key) {
	case 'c':
		request->miss_cost_ns = time_argument(state, arg, 0);
		break;
	case KEY_SCRATCH:
		if (access(arg, W_OK))
			argp_failure(state, CHILD_OWN_FAILURE, errno,
				     "cannot write in %s", arg);
		request->scratch_dir = arg;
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
		request->child.user = getpwnam(arg);
		if (!request->child.user)
			argp_error(state, "there is no user \"%s\"", arg);
		break;
	case 'O':
		option_argument(state, arg, request->module_options);
		break;
	case KEY_HUGE_PAGES:
		request->child.huge_pages = true;
		break;
	case KEY_PARENT:
		request->parent = arg;
		break;
	case ARGP_KEY_ARG:
		/* What follows is the command's, options too. */
		request->child.argv = state->argv + state->next - 1;
		state->next = state->argc;
		break;
	case ARGP_KEY_END:
		if (!request->child.argv)
			argp_error(state, "name a command to run");
		break;
	default:
		return ARGP_ERR_UNKNOWN;
	}
	return 0;
}

static void raise_to(uint64_t *peak, uint64_t value)
{
	*peak = MAX(*peak, value);
}

static void observe(struct profile *profile, const struct pathmm_cgroup *cgroup)
{
	struct pathmm_holdings *holdings = &profile->sizing.holdings;
	struct pathmm_stat *stat;
	uint64_t uncovered;

	pathmm_holdings_count(cgroup, holdings);
	if (pathmm_stat_read(cgroup, &stat))
		return;
	uncovered = pathmm_stat_u64(stat, "uncovered_bytes");
	raise_to(&profile->fixed_bytes,
		 uncovered - MIN(uncovered, holdings->slab_bytes));
	raise_to(&profile->unseen_bytes, pathmm_stat_u64(stat, "unseen_bytes"));
	raise_to(&profile->stack_bytes, pathmm_stat_u64(stat, "stack_bytes"));
	raise_to(&profile->samples, pathmm_stat_u64(stat, "samples"));
	raise_to(&profile->lazy_bytes, pathmm_stat_u64(stat, "lazy_bytes"));
	/* Files that another cgroup had cached are not in our memory.stat. */
	raise_to(&profile->cache_bytes, pathmm_stat_u64(stat, "file_bytes"));
	pathmm_stat_free(stat);
}

/* A single run is worth more than the budget of tracking that is always on. */
static int attach(const struct pathmm_cgroup *cgroup, const char *given)
{
	char line[PATHMM_PATH_MAX + 64];

	/*
	 * Cached files count, whoever read them first. Short epochs allow short
	 * rounds. Later options win.
	 */
	snprintf(line, sizeof(line), "foreign=count epoch_ms=200 %s %s",
		 strcasestr(given, "mode=full") ? "" : "budget_ppm=200000",
		 given);
	return pathmm_attach(cgroup, line);
}

/* As child_wait(), but records meanwhile if a page is wanted. */
static bool wait_a_while(struct request *request)
{
	double end_ns = (double)monotonic_ns() + OBSERVE_NS;

	while (request->capture && capture_poll(request->capture)) {
		if (child_wait(&request->child, 0))
			return true;
		if ((double)monotonic_ns() >= end_ns)
			return false;
	}
	return child_wait(&request->child, OBSERVE_NS);
}

/* Leaves the profile without a curve if it fails. */
static void track(struct request *request, const struct pathmm_cgroup *cgroup,
		  struct profile *profile)
{
	if (attach(cgroup, request->module_options)) {
		library_error();
		return;
	}
	if ((!request->capture || capture_start(request->capture, cgroup)) &&
	    child_start(&request->child, cgroup)) {
		while (!wait_a_while(request))
			observe(profile, cgroup);
		observe(profile, cgroup);
		/* A pause brings the curve up to the very end. */
		if (pathmm_pause(cgroup) ||
		    pathmm_curve_read(cgroup, PATHMM_TOTAL, &profile->curve)) {
			library_error();
			request->child.status = request->child.status ?:
							CHILD_OWN_FAILURE;
		}
	}
	if (request->capture)
		capture_stop(request->capture);
	pathmm_detach(cgroup);
}

static void recommend(const struct request *request,
		      const struct pathmm_cgroup *parent,
		      struct profile *profile)
{
	struct sizing *sizing = &profile->sizing;

	sizing->live = true;
	profile->curve->paused = 0;
	raise_to(&sizing->holdings.cache_bytes, profile->cache_bytes);
	raise_to(&profile->curve->uncovered_bytes,
		 profile->fixed_bytes + sizing->holdings.slab_bytes);
	raise_to(&profile->curve->lazy_bytes, profile->lazy_bytes);
	raise_to(&profile->curve->unseen_bytes, profile->unseen_bytes);
	raise_to(&profile->curve->samples, profile->samples);
	raise_to(&profile->curve->stack_bytes, profile->stack_bytes);
	sizing->cost.anon_ns = request->miss_cost_ns;
	sizing->cost.file_ns = request->miss_cost_ns;
	if (request->miss_cost_ns <= 0 && view_has_evidence(profile->curve))
		sizing->cost = miss_cost_measure(parent,
						 sizing_can_swap(sizing),
						 request->scratch_dir);
	sizing_compute(sizing, profile->curve);
}

static void report_json(FILE *out, const struct child *child,
			const struct profile *profile, const struct view *view)
{
	json_object *object = json_object_new_object();
	json_object *words = json_object_new_array();

	for (char **word = child->argv; *word; word++)
		json_object_array_add(words, view_json_string(*word));
	json_object_object_add(object, "command", words);
	json_object_object_add(object, "status",
			       json_object_new_int(child->status));
	json_object_object_add(object, "peak_bytes",
			       json_object_new_uint64(
				       profile->sizing.holdings.peak_bytes));
	view_add_json(object, view);
	view_print_json(out, object);
}

static void report(FILE *out, const struct request *request,
		   const struct profile *profile)
{
	const struct view view = { .name = request->child.argv[0],
				   .curve = profile->curve,
				   .limit = UINT64_MAX,
				   .sizing = &profile->sizing,
				   .finished = true };
	const struct plot plot = { .width = plot_width(out),
				   .height = 12,
				   .logarithmic = request->logarithmic,
				   .totals = true };

	if (request->json) {
		report_json(out, &request->child, profile, &view);
		return;
	}
	if (out == stderr)
		fputc('\n', out);
	view_print(out, &view, &plot);
	fprintf(out, "  Its cgroup's peak use was %s.\n",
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

static bool write_report(FILE *out, const struct request *request,
			 const struct profile *profile)
{
	bool own = out != stdout && out != stderr;
	struct stat st;

	if (!own || fstat(fileno(out), &st) || !S_ISREG(st.st_mode) ||
	    !ftruncate(fileno(out), 0)) {
		report(out, request, profile);
		if (!fflush(out) && !ferror(out))
			return true;
	}
	error(0, errno, "cannot write the report");
	return false;
}

static int profile_command(struct request *request, FILE *out)
{
	struct pathmm_cgroup parent, cgroup;
	struct profile profile = {};
	int status;

	child_hold_signals(&request->child);
	if (!transient_find_parent(request->parent, &parent) ||
	    !transient_create(&parent, "run", &cgroup))
		return CHILD_OWN_FAILURE;
	track(request, &cgroup, &profile);
	transient_remove(&cgroup);
	status = request->child.status;
	if (!profile.curve)
		return status;
	recommend(request, &parent, &profile);
	if (!write_report(out, request, &profile))
		status = status ?: CHILD_OWN_FAILURE;
	pathmm_curve_free(profile.curve);
	if (!request->capture)
		return status;
	/* Nothing is left to clean up, and the page may take a while. */
	sigprocmask(SIG_SETMASK, &request->child.original_mask, NULL);
	if (!capture_write(request->capture, &profile.sizing))
		status = status ?: CHILD_OWN_FAILURE;
	return status;
}

static int run_main(int argc, char **argv)
{
	static const struct argp argp = {
		.options = options,
		.parser = parse_option,
		.args_doc = "-- COMMAND [ARGUMENT...]",
		.doc = "Runs COMMAND in a cgroup of its own, then reports on standard error its curve and the memory that it needs. Exits as COMMAND did; with 125 if pathmm itself fails.",
	};
	struct request request = { .child.status = CHILD_OWN_FAILURE };
	FILE *out;
	int status;

	argp_err_exit_status = CHILD_OWN_FAILURE;
	argp_parse(&argp, argc, argv, ARGP_IN_ORDER, NULL, &request);
	if (pathmm_check_module()) {
		library_error();
		return CHILD_OWN_FAILURE;
	}
	if (request.page) {
		request.capture =
			capture_create(request.page, request.child.argv);
		if (!request.capture)
			return CHILD_OWN_FAILURE;
	}
	out = open_output(request.output);
	status = out ? profile_command(&request, out) : CHILD_OWN_FAILURE;
	if (out && out != stdout && out != stderr)
		fclose(out);
	capture_destroy(request.capture);
	return status;
}

DEFINE_COMMAND(run, run_main, "find how much memory a command needs")
