// SPDX-License-Identifier: GPL-2.0
/* pathmm attach, detach, pause and resume. */
#include "command.h"
#include "splitter.h"

#define KEY_SPLIT 256

static char module_options[PATHMM_PATH_MAX];
static bool split_huge_pages;

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
	switch (key) {
	case 'O':
		option_argument(state, arg, module_options);
		return 0;
	case KEY_SPLIT:
		split_huge_pages = true;
		return 0;
	case ARGP_KEY_NO_ARGS:
		argp_error(state, "name at least one cgroup");
		return 0;
	default:
		return ARGP_ERR_UNKNOWN;
	}
}

/*
 * One failure does not keep the other cgroups from their turn. @act returns a
 * library error, or 1 for a failure that it has reported itself.
 */
static int for_each(int argc, char **argv, const char *doc,
		    const struct argp_option *options,
		    int (*act)(const struct pathmm_cgroup *cgroup))
{
	const struct argp argp = { .options = options,
				   .parser = parse_option,
				   .args_doc = "CGROUP...",
				   .doc = doc };
	struct pathmm_cgroup cgroup;
	int first, status = 0;

	argp_parse(&argp, argc, argv, 0, &first, NULL);
	for (int i = first; i < argc; i++) {
		int err = pathmm_cgroup_resolve(argv[i], &cgroup) ?:
								    act(&cgroup);

		status |= err < 0 ? library_error() : err;
	}
	return status;
}

static int attach(const struct pathmm_cgroup *cgroup)
{
	int err = split_huge_pages ? pathmm_check_module() : 0;

	/* First, or the whole pages would stay in the curve for good. */
	if (!err && split_huge_pages && !splitter_split(cgroup))
		return 1;
	err = err ?: pathmm_attach(cgroup, module_options);
	return err ?: split_huge_pages && !splitter_keep(cgroup);
}

static int attach_main(int argc, char **argv)
{
	static const struct argp_option options[] = {
		{ "option", 'O', "KEY=VALUE", 0,
		  "An option for the module, such as mode=full", 0 },
		{ "split-huge-pages", KEY_SPLIT, NULL, 0,
		  "Keep its huge pages split until the detach, to see which parts it uses",
		  0 },
		{}
	};

	return for_each(argc, argv,
			"Starts tracking each cgroup with its descendants.",
			options, attach);
}

static int detach_main(int argc, char **argv)
{
	return for_each(argc, argv,
			"Stops tracking each cgroup and discards its curve.",
			NULL, pathmm_detach);
}

static int pause_main(int argc, char **argv)
{
	return for_each(argc, argv,
			"Stops sampling each cgroup but keeps its curve.", NULL,
			pathmm_pause);
}

static int resume_main(int argc, char **argv)
{
	return for_each(argc, argv, "Samples each paused cgroup again.", NULL,
			pathmm_resume);
}

DEFINE_COMMAND(attach, attach_main, "start tracking cgroups")
DEFINE_COMMAND(detach, detach_main, "stop tracking cgroups")
DEFINE_COMMAND(pause, pause_main, "stop sampling cgroups, keeping their curves")
DEFINE_COMMAND(resume, resume_main, "sample paused cgroups again")
