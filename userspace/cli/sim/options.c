// SPDX-License-Identifier: GPL-2.0
#include <limits.h>

#include "sim.h"

enum {
	OBSERVER = FIRST_OWN_KEY,
	PREFETCH,
	REGION_POLICY,
	LIST,
	CURVE,
	POINTS,
	LIFETIMES,
	KENDALL,
	SHARE,
	CGROUP,
	HIT_COST,
	WRITE_COST,
	PROGRESS,
};

static const struct argp_option option_table[] = {
	{ NULL, 0, NULL, 0, "What to simulate; every combination is run:", 1 },
	{ "policy", 'p', "LIST", 0,
	  "Policies, or plug-ins such as ./mine.so (default: lru,lirs,arc,region,dead)",
	  0 },
	{ "frames", 'f', "LIST", 0,
	  "Memory: frames, sizes such as 64M, or shares of the footprint such as 80% (default: 25%,50%,75%,90%)",
	  0 },
	{ "observer", OBSERVER, "LIST", 0,
	  "What the policy sees (default: exact)", 0 },
	{ "prefetch", PREFETCH, "LIST", 0, "none, spatial or proximity", 0 },
	{ "region", REGION, "NAME=START-END", 0,
	  "Name a range of addresses in a trace without mappings", 0 },
	{ "region-policy", REGION_POLICY, "NAME=POLICY", 0,
	  "Give a region a policy of its own", 0 },
	{ "list", LIST, NULL, 0, "List policies, observers and prefetchers",
	  0 },

	{ NULL, 0, NULL, 0, "Other analyses:", 2 },
	{ "curve", CURVE, NULL, 0,
	  "The whole curve of lru (the default) or mru, in one pass", 0 },
	{ "points", POINTS, "N", 0,
	  "Give a curve at N sizes (default: 20 in a table, else every step)",
	  0 },
	{ "lifetimes", LIFETIMES, "pages", OPTION_ARG_OPTIONAL,
	  "The distributions of L, R, D and W, or each page's variation", 0 },
	{ "kendall", KENDALL, "PERIOD", OPTION_ARG_OPTIONAL,
	  "How well n-bit counters rank pages if read every PERIOD references (default: 10000)",
	  0 },
	{ "share", SHARE, NULL, 0,
	  "Let several traces share --frames: global LRU against pathmmd", 0 },

	{ NULL, 0, NULL, 0, "Costs, as in 80us:", 3 },
	{ "miss-cost", 'c', "TIME", 0, "Of a miss (default: 100us)", 0 },
	{ "hit-cost", HIT_COST, "TIME", 0, "Of a hit (default: 100ns)", 0 },
	{ "write-cost", WRITE_COST, "TIME", 0,
	  "Of a write-back (default: none)", 0 },
	{ "run-time", RUN_TIME, "TIME", 0,
	  "Of the whole run without misses (default: a recording's CPU time, or that of the references)",
	  0 },

	{ NULL, 0, NULL, 0, "Output:", 4 },
	{ "output", 'o', "FORMAT", 0, "table, tsv or json", 0 },
	{ "progress", PROGRESS, NULL, 0,
	  "Show the progress bar even without a terminal", 0 },
	{ "quiet", 'q', NULL, 0, "No progress bar and no notes", 0 },

	{ NULL, 0, NULL, 0, "Input:", 5 },
	{ "sample", SAMPLE, "N", 0, "Follow one page in N, a power of two", 0 },
	{ "cgroup", CGROUP, "CGROUP", 0, "One of a recording's cgroups", 0 },
	{ 0 }
};

static void print_list(void)
{
	puts("Policies:");
	for (size_t i = 0; builtin_policies[i]; i++)
		printf("  %-13s %s\n", builtin_policies[i]->name,
		       builtin_policies[i]->summary);
	puts("Observers:");
	for (const struct observer_kind *kind = observer_kinds; kind->name;
	     kind++)
		printf("  %-13s %s\n", kind->name, kind->summary);
	puts("Prefetchers:\n"
	     "  spatial       the pages that follow (window=64 max=256)\n"
	     "  proximity     PATH's page proximity graph (depth=3 set=10 scan=64)\n"
	     "Options follow a name, as in dead-static:k=5 or path:pab=512:pal=64.");
}

static const struct choice formats[] = { { "table", OUTPUT_TABLE },
					 { "tsv", OUTPUT_TSV },
					 { "json", OUTPUT_JSON },
					 { 0 } };

static void choose(struct argp_state *state, typeof(sim_policies) *analysis)
{
	struct sim_options *options = state->input;

	if (options->analysis && options->analysis != analysis)
		argp_error(
			state,
			"give only one of --curve, --lifetimes, --kendall and --share");
	options->analysis = analysis;
}

static void check(struct argp_state *state)
{
	struct sim_options *options = state->input;

	options->analysis = options->analysis ?: sim_policies;
	if (!options->traces.count)
		argp_error(state, "give a trace, or - for standard input");
	if (options->traces.count > 1 && options->analysis != sim_share)
		argp_error(state, "give one trace, or --share for several");
	if (options->analysis == sim_policies)
		return;
	if (options->observers.count || options->prefetchers.count ||
	    options->nr_region_policies)
		argp_error(
			state,
			"--observer, --prefetch and --region-policy do not apply to this analysis");
	if (options->policies.count && options->analysis != sim_curves)
		argp_error(state, "--policy does not apply to this analysis");
}

static void fill_in_defaults(struct argp_state *state)
{
	static const char *const policies[] = { "lru", "lirs", "arc", "region",
						"dead" };
	static const double percents[] = { 25, 50, 75, 90 };
	struct sim_options *options = state->input;

	if (!options->policies.count &&
	    (options->analysis == sim_curves || options->lifetimes))
		sim_add_word(state, &options->policies, "lru");
	if (!options->policies.count)
		for (size_t i = 0; i < ARRAY_SIZE(policies); i++)
			sim_add_word(state, &options->policies, policies[i]);
	if (!options->nr_sizes && options->analysis != sim_curves)
		for (size_t i = 0; i < ARRAY_SIZE(percents); i++)
			options->sizes[options->nr_sizes++].percent =
				percents[i];
	if (!options->observers.count)
		sim_add_word(state, &options->observers, "exact");
	if (!options->prefetchers.count)
		sim_add_word(state, &options->prefetchers, "none");
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
	struct sim_options *options = state->input;

	switch (key) {
	case 'f':
		sim_add_sizes(state, arg);
		break;
	case OBSERVER:
		sim_add_words(state, &options->observers, arg);
		break;
	case PREFETCH:
		sim_add_words(state, &options->prefetchers, arg);
		break;
	case REGION_POLICY:
		options->region_policies[sim_next_slot(
			state, &options->nr_region_policies)] =
			region_policy_argument(state, arg);
		break;
	case LIST:
		print_list();
		exit(0);
	case CURVE:
		choose(state, sim_curves);
		break;
	case POINTS:
		options->points = number_argument(state, arg, 1, 1 << 20);
		break;
	case LIFETIMES:
		choose(state, sim_policies);
		if (arg && strcmp(arg, "pages") != 0)
			argp_error(state,
				   "give --lifetimes or --lifetimes=pages");
		options->lifetimes = true;
		options->per_page = arg;
		break;
	case KENDALL:
		choose(state, sim_kendall);
		if (arg)
			options->period =
				number_argument(state, arg, 1, LONG_MAX);
		break;
	case SHARE:
		choose(state, sim_share);
		break;
	case HIT_COST:
		options->hit_ns = time_argument(state, arg, 0);
		break;
	case WRITE_COST:
		options->write_ns = time_argument(state, arg, 0);
		break;
	case 'o':
		options->format =
			choice_argument(state, arg, formats,
					"--output takes table, tsv or json");
		break;
	case PROGRESS:
		options->progress = true;
		break;
	case CGROUP:
		options->replay.cgroup = arg;
		break;
	case ARGP_KEY_ARG:
		sim_add_word(state, &options->traces, arg);
		break;
	case ARGP_KEY_END:
		check(state);
		fill_in_defaults(state);
		break;
	default:
		return sim_parse_shared(key, arg, state);
	}
	return 0;
}

void sim_parse(int argc, char **argv, struct sim_options *options)
{
	const struct argp_child children[] = {
		{ &trace_options_argp, 0, NULL, 5 }, { 0 }
	};
	const struct argp argp = {
		.options = option_table,
		.parser = parse,
		.args_doc = "TRACE\n--share TRACE...",
		.doc = "Replays a trace of page references under replacement policies.\v"
		       "TRACE is a recording, a list of pages or addresses, CSV, the output of Valgrind's lackey, or libCacheSim's oracleGeneral; plain or under gzip, xz or zstd; - is standard input.",
		.children = children,
	};

	*options = (struct sim_options){ .hit_ns = USUAL_HIT_NS,
					 .miss_ns = USUAL_MISS_NS,
					 .run_ns = -1,
					 .period = 10000 };
	argp_parse(&argp, argc, argv, 0, NULL, options);
}
