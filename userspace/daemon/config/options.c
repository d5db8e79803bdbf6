// SPDX-License-Identifier: GPL-2.0
#include <argp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cluster/kubelet.h"
#include "daemon/config/options.h"
#include "history/store.h"

#define DEFAULT_CONFIG "/etc/pathmm/pathmmd.conf"
#define DEFAULT_STATE_DIR "/run/pathmm"

static const char default_config[] = DEFAULT_CONFIG;

/* It stands in for a file that is not there. */
static const char shipped[] =
#include "pathmmd.conf.h"
	;

struct flag {
	enum {
		FLAG_GLOBAL,
		FLAG_TERM,
		FLAG_CGROUP
	} kind;
	const char *key, *value;
};

enum {
	OPT_STATE_DIR = 256,
	OPT_RESTORE,
	OPT_CHECK,
	OPT_OBSERVE,
	/* From here on, a flag is named as its key in the file is. */
	OPT_TIME_FAULTS,
	OPT_SLOWDOWN,
	OPT_HORIZON,
	OPT_MISS_COST,
	OPT_HISTORY,
	OPT_INTERVAL,
	OPT_METRICS,
	OPT_ATTACH,
	OPT_CURVE_METRICS,
	OPT_WAIT_FOR_MODULE,
	OPT_MODULE_NOTE,
	OPT_KUBERNETES,
	OPT_SERVICE_ACCOUNT,
	OPT_POD_LINKS,
	/* From here on, that key belongs to a [cgroup] section. */
	OPT_MIN,
	OPT_MAX,
	OPT_WEIGHT,
	OPT_PRIORITY,
	OPT_NAME,
	OPT_PAGER,
	OPT_PREFETCH,
};

#define OPTION(name_, key_, arg_, doc_)                                      \
	{                                                                    \
		.name = (name_), .key = (key_), .arg = (arg_), .doc = (doc_) \
	}

static const struct argp_option known[] = {
	{ .doc = "What to aim for:" },
	OPTION("budget", 'b', "SIZE", "Memory to divide among the cgroups"),
	OPTION("goal", 'g', "GOAL",
	       "throughput (the default), fair, rightsize or greedy"),
	OPTION("slowdown", OPT_SLOWDOWN, "PERCENT",
	       "The share of its time that a cgroup may lose (1%)"),
	OPTION("horizon", OPT_HORIZON, "TIME",
	       "Memory that was not needed for so long is free to take (none)"),
	OPTION("miss-cost", OPT_MISS_COST, "TIME",
	       "The least that a page from the disk is taken to cost (100us)"),
	{ .doc = "For the CGROUPs that follow:" },
	OPTION("min", OPT_MIN, "SIZE", "Guaranteed memory"),
	OPTION("max", OPT_MAX, "SIZE", "The most to give"),
	OPTION("weight", OPT_WEIGHT, "N", "How much its slowdown counts (1)"),
	OPTION("priority", OPT_PRIORITY, "N",
	       "Higher ones are served first (0)"),
	OPTION("name", OPT_NAME, "NAME", "Its name in the history"),
	OPTION("pager", OPT_PAGER, "POLICY", "Run \"pathmm pager\" for it"),
	OPTION("prefetch", OPT_PREFETCH, "KIND", "spatial or proximity"),
	{ .doc = "Running:" },
	OPTION("config", 'c', "FILE",
	       "Settings, read again on SIGHUP (without CGROUPs, " DEFAULT_CONFIG
	       ")"),
	OPTION("check", OPT_CHECK, NULL, "Print the settings and exit"),
	OPTION("dry-run", 'n', NULL,
	       "Log what would be done; works beside a running pathmmd"),
	OPTION("observe", OPT_OBSERVE, NULL,
	       "Run as the service, but change no limit"),
	OPTION("verbose", 'v', NULL,
	       "Log each cgroup's state in each interval"),
	OPTION("restore", OPT_RESTORE, NULL,
	       "Undo what a killed pathmmd left, and exit"),
	OPTION("metrics", OPT_METRICS, "[ADDRESS:]PORT",
	       "Serve Prometheus metrics, on loopback by default"),
	OPTION("interval", OPT_INTERVAL, "TIME", "Time between decisions (1s)"),
	OPTION("attach", OPT_ATTACH, "OPTIONS", "Passed to the module"),
	OPTION("time-faults", OPT_TIME_FAULTS, NULL,
	       "Measure the cost of a miss with BPF as well"),
	OPTION("history", OPT_HISTORY, "FILE",
	       "Where needs are remembered, or off (" HISTORY_DEFAULT_PATH
	       ", or in the state-dir if that is given)"),
	OPTION("state-dir", OPT_STATE_DIR, "DIR",
	       "For the journal and the lock (" DEFAULT_STATE_DIR ")"),
	{ .doc = "On a node of a cluster:" },
	OPTION("kubernetes", OPT_KUBERNETES, "URL",
	       "Ask this API server, or in-cluster, who owns each pod"),
	OPTION("service-account", OPT_SERVICE_ACCOUNT, "DIR",
	       "Has the token and ca.crt for that (the pod's own)"),
	OPTION("pod-links", OPT_POD_LINKS, "DIR",
	       "The kubelet's links to the logs (" KUBELET_LINKS ")"),
	OPTION("curve-metrics", OPT_CURVE_METRICS, "yes|no",
	       "Whether the metrics have each curve (yes)"),
	OPTION("wait-for-module", OPT_WAIT_FOR_MODULE, NULL,
	       "Stay up without the module, and say why it is missing"),
	OPTION("module-note", OPT_MODULE_NOTE, "FILE",
	       "Its first line tells why the module did not load"),
	{ 0 }
};

const char *argp_program_version = "pathmmd " PATHMM_VERSION;

static void add_flag(struct argp_state *state, struct flag flag)
{
	struct options *options = state->input;

	RESERVE(options->flags, options->capacity, options->nr_flags + 1);
	options->flags[options->nr_flags++] = flag;
}

static void finish(struct argp_state *state)
{
	struct options *options = state->input;
	const char *dangling = NULL;
	bool cgroups = false;

	for (size_t i = 0; i < options->nr_flags; i++) {
		if (options->flags[i].kind == FLAG_TERM) {
			dangling = options->flags[i].key;
		} else if (options->flags[i].kind == FLAG_CGROUP) {
			dangling = NULL;
			cgroups = true;
		}
	}
	if (dangling)
		argp_error(state, "--%s must come before the CGROUPs it is for",
			   dangling);
	if (cgroups || options->config_path || options->restore)
		return;
	options->config_path = default_config;
	if (options->nr_flags && access(DEFAULT_CONFIG, F_OK))
		argp_error(state,
			   "name some cgroups, or write " DEFAULT_CONFIG);
}

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
	struct options *options = state->input;
	const struct argp_option *option = known;

	switch (key) {
	case 'c':
		options->config_path = arg;
		return 0;
	case OPT_STATE_DIR:
		options->state_dir = arg;
		return 0;
	case OPT_RESTORE:
		options->restore = true;
		return 0;
	case OPT_CHECK:
		options->check = true;
		return 0;
	case 'n':
	case OPT_OBSERVE:
		add_flag(state,
			 (struct flag){ FLAG_GLOBAL, "mode",
					key == 'n' ? "dry-run" : "observe" });
		return 0;
	case ARGP_KEY_ARG:
		add_flag(state, (struct flag){ FLAG_CGROUP, NULL, arg });
		return 0;
	case ARGP_KEY_END:
		finish(state);
		return 0;
	}
	while (option->doc && option->key != key)
		option++;
	if (!option->doc)
		return ARGP_ERR_UNKNOWN;
	add_flag(state, (struct flag){ key < OPT_MIN ? FLAG_GLOBAL : FLAG_TERM,
				       option->name,
				       arg ? plain_spaces(arg) : "yes" });
	return 0;
}

void options_parse(struct options *options, int argc, char **argv)
{
	static const struct argp argp = {
		.options = known,
		.parser = parse_option,
		.args_doc = "[CGROUP...]",
		.doc = "Sets cgroups' memory limits from their miss ratio curves, and restores them when it stops.\v"
		       "A CGROUP is a full path or a path below the root, and may be a glob. Sizes take K, M, G, T. Example: pathmmd --budget 8G db.slice 'batch.slice/*'",
	};

	*options = (struct options){ .state_dir = DEFAULT_STATE_DIR };
	argp_err_exit_status = EXIT_USAGE;
	if (argp_parse(&argp, argc, argv, ARGP_IN_ORDER, NULL, options))
		exit(EXIT_USAGE);
}

static bool apply(struct config *config, struct section *section,
		  const struct flag *flag)
{
	struct rule *rule;

	if (flag->kind != FLAG_CGROUP)
		return config_set(config,
				  flag->kind == FLAG_TERM ? section : NULL,
				  flag->key, flag->value);
	rule = config_add_rule(config, flag->value, section);
	if (rule)
		rule->required = !is_glob(flag->value);
	return rule;
}

bool options_configure(const struct options *options, struct config *config)
{
	struct section section = default_section;
	const char *path = options->config_path;
	bool ok;

	config_init(config);
	if (strcmp(options->state_dir, DEFAULT_STATE_DIR) != 0)
		snprintf(config->history, sizeof(config->history),
			 "%s/history.db", options->state_dir);
	if (path == default_config && access(path, F_OK))
		ok = config_parse(config, path, shipped, strlen(shipped));
	else
		ok = !path || config_load(config, path);
	for (size_t i = 0; ok && i < options->nr_flags; i++)
		ok = apply(config, &section, &options->flags[i]);
	if (ok && !config_check(config))
		ok = path &&
		     config_fail(config, "%s: %s", path, last_error(config));
	return ok;
}
