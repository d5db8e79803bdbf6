// SPDX-License-Identifier: GPL-2.0
/* pathmm pager */
#include <argp.h>
#include <error.h>
#include <strings.h>

#include "command.h"
#include "pager/pager.h"
#include "sim_arguments.h"

enum {
	PREFETCH = FIRST_OWN_KEY,
	REGION_POLICY,
	OFFER,
	FAULTS,
	ATTACH,
};

#define MAX_SAMPLE_SHIFT 18

static const struct argp_option flags[] = {
	{ "policy", 'p', "NAME", 0,
	  "auto (the default), none, one from \"pathmm sim --list\", or a plug-in such as ./mine.so",
	  0 },
	{ "prefetch", PREFETCH, "KIND", 0,
	  "none (the default), spatial or proximity; needs BPF", 0 },
	{ "region-policy", REGION_POLICY, "NAME=POLICY", 0,
	  "Give a region a policy of its own", 0 },
	{ "offer", OFFER, "PLUGIN.so", 0,
	  "Let programs pick this plug-in for their regions", 0 },
	{ "faults", FAULTS, NULL, 0,
	  "Show the policy only faults, from BPF, and do without the module (the default for dp-approx)",
	  0 },
	{ "sample", SAMPLE, "N", 0,
	  "Follow one page in N, a power of two, and page out runs of N (default: by the limit)",
	  0 },
	{ "attach", ATTACH, "OPTIONS", 0,
	  "Attach with these options too, as in \"tick_us=5000\"", 0 },
	{ "dry-run", 'n', NULL, 0, "Say what would be done, and do nothing",
	  0 },
	{ "verbose", 'v', NULL, 0, "Print the figures behind each decision",
	  0 },
	{ "quiet", 'q', NULL, 0, "Print only warnings and errors", 0 },
	{ 0 }
};

static void settle(struct pager_options *options, struct argp_state *state)
{
	const char *policy = options->policy;

	if (!strcasecmp(policy, "auto"))
		options->mode = PAGER_AUTO;
	else if (!strcasecmp(policy, "none"))
		options->mode = PAGER_NO_POLICY;
	else
		options->mode = PAGER_FIXED;
	options->from_faults |= !strncasecmp(policy, "dp-approx", 9) &&
				(!policy[9] || policy[9] == ':');
	if (state->arg_num != 1)
		argp_error(state, "give one cgroup");
	else if (options->mode == PAGER_NO_POLICY &&
		 (!options->prefetch || options->nr_region_policies))
		argp_error(state, "--policy none is for --prefetch alone");
	else if (options->from_faults && options->mode != PAGER_FIXED)
		argp_error(state, "--faults needs a policy by name");
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
	struct pager_options *options = state->input;
	struct menu *menu = &options->menu;

	switch (key) {
	case 'p':
		options->policy = arg;
		return 0;
	case PREFETCH:
		options->prefetch = strcasecmp(arg, "none") ? arg : NULL;
		return 0;
	case REGION_POLICY:
		RESERVE(options->region_policies,
			options->region_policy_capacity,
			options->nr_region_policies + 1);
		options->region_policies[options->nr_region_policies++] =
			region_policy_argument(state, arg);
		return 0;
	case OFFER:
		RESERVE(menu->plugins, menu->capacity, menu->count + 1);
		menu->plugins[menu->count++] = arg;
		return 0;
	case FAULTS:
		options->from_faults = true;
		return 0;
	case SAMPLE:
		options->sample =
			1ULL << sample_argument(state, arg, MAX_SAMPLE_SHIFT);
		return 0;
	case ATTACH:
		options->attach = arg;
		return 0;
	case 'n':
		options->dry_run = true;
		return 0;
	case 'v':
	case 'q':
		options->verbosity = key == 'v' ? SAY_EPOCHS : SAY_PROBLEMS;
		return 0;
	case ARGP_KEY_ARG:
		if (!state->arg_num &&
		    pathmm_cgroup_resolve(arg, &options->cgroup))
			error(1, 0, "%s", pathmm_error());
		return 0;
	case ARGP_KEY_END:
		settle(options, state);
		return 0;
	default:
		return ARGP_ERR_UNKNOWN;
	}
}

static int run_pager(int argc, char **argv)
{
	static const struct argp argp = {
		.options = flags,
		.parser = parse,
		.args_doc = "CGROUP",
		.doc = "Chooses which pages leave a cgroup that is over its memory limit, ahead of the kernel. Stop it with Ctrl-C.",
	};
	static struct pager_options options = { .policy = "auto",
						.verbosity = SAY_DECISIONS };

	argp_parse(&argp, argc, argv, 0, NULL, &options);
	return guard_run(&options.cgroup, pager_run, &options);
}

DEFINE_COMMAND(pager, run_pager, "choose a cgroup's victims, and prefetch");
