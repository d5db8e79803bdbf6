// SPDX-License-Identifier: GPL-2.0
/* pathmm attach, detach, pause and resume. */
#include "command.h"

#define KEY_SPLIT 256

static char module_options[PATHMM_PATH_MAX];

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
	if (key == 'O')
		option_argument(state, arg, module_options);
	else if (key == KEY_SPLIT)
		option_argument(state, "huge=split", module_options);
	else if (key == ARGP_KEY_NO_ARGS)
		argp_error(state, "name at least one cgroup");
	else
		return ARGP_ERR_UNKNOWN;
	return 0;
}

/* One failure does not stop the other cgroups. @done follows the cgroup's name. */
static int for_each(int argc, char **argv, const char *doc, const char *done,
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
		int err = pathmm_cgroup_resolve(argv[i], &cgroup);

		err = err ?: act(&cgroup);
		if (err)
			status = library_error();
		else
			hint("%s is %s.", name_text(cgroup.path), done);
	}
	return status;
}

static int attach(const struct pathmm_cgroup *cgroup)
{
	return pathmm_attach(cgroup, module_options);
}

static int attach_main(int argc, char **argv)
{
	static const struct argp_option options[] = {
		{ "option", 'O', "KEY=VALUE", 0,
		  "An option for the module, such as mode=full", 0 },
		{ "split-huge-pages", KEY_SPLIT, NULL, 0,
		  "Watch all of its huge pages by their parts, even if that slows it",
		  0 },
		{}
	};

	return for_each(
		argc, argv,
		"Starts measuring the memory use of each cgroup and its descendants. It sets no limit.\v"
		"A CGROUP is a path such as system.slice/redis.service; /proc/PID/cgroup names that of a process.",
		"attached. Let it work, then run \"pathmm mrc --miss-cost 100us\"",
		options, attach);
}

static int detach_main(int argc, char **argv)
{
	return for_each(argc, argv,
			"Stops measuring each cgroup and discards its curve.",
			"detached, and its curve is discarded", NULL,
			pathmm_detach);
}

static int pause_main(int argc, char **argv)
{
	return for_each(argc, argv,
			"Stops sampling each cgroup but keeps its curve.",
			"paused, and keeps its curve until \"pathmm resume\"",
			NULL, pathmm_pause);
}

static int resume_main(int argc, char **argv)
{
	return for_each(argc, argv, "Samples each paused cgroup again.",
			"being sampled again", NULL, pathmm_resume);
}

DEFINE_COMMAND(attach, attach_main, "start measuring cgroups")
DEFINE_COMMAND(detach, detach_main, "stop measuring cgroups")
DEFINE_COMMAND(pause, pause_main, "stop sampling cgroups, keeping their curves")
DEFINE_COMMAND(resume, resume_main, "sample paused cgroups again")
