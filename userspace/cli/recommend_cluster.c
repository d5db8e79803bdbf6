// SPDX-License-Identifier: GPL-2.0
#include "recommend_cluster.h"
#include "cluster/collect.h"
#include "command.h"
#include "history/history.h"

#define TOKEN_VARIABLE "PATHMM_PROMETHEUS_TOKEN"

enum {
	OPT_PROMETHEUS = 512,
	OPT_TOKEN_FILE,
	OPT_CA_FILE,
	OPT_MATCH,
	OPT_PARTIAL,
};

static const struct argp_option options[] = {
	{ "prometheus", OPT_PROMETHEUS, "URL", 0,
	  "Size a cluster's workloads, by the Prometheus that scrapes pathmmd",
	  0 },
	{ "token-file", OPT_TOKEN_FILE, "FILE", 0,
	  "Send this bearer token (default: $" TOKEN_VARIABLE ")", 0 },
	{ "ca-file", OPT_CA_FILE, "FILE", 0,
	  "Trust these certificate authorities", 0 },
	{ "match", OPT_MATCH, "LABEL=VALUE", 0,
	  "Use only the series with this label, such as one cluster's", 0 },
	{ "partial", OPT_PARTIAL, NULL, 0,
	  "Give sizes even if replicas or parts of the data are missing", 0 },
	{ 0 }
};

static error_t parse(int key, char *arg, struct argp_state *state)
{
	struct cluster *cluster = state->input;
	struct prometheus *server = &cluster->server;

	switch (key) {
	case OPT_PROMETHEUS:
		if (!http_is_url(arg))
			argp_error(
				state,
				"--prometheus takes a URL without a query, as in http://localhost:9090");
		server->http.url = arg;
		break;
	case OPT_TOKEN_FILE:
		cluster->token_file = arg;
		break;
	case OPT_CA_FILE:
		server->http.ca_file = arg;
		break;
	case OPT_MATCH:
		if (!prometheus_match(server, arg))
			argp_error(
				state,
				"\"%s\" is no label and value; write it as cluster=prod",
				name_text(arg));
		break;
	case OPT_PARTIAL:
		server->partial = true;
		break;
	case ARGP_KEY_END:
		if (!server->http.url &&
		    (cluster->token_file || server->http.ca_file ||
		     server->matchers || server->partial))
			argp_error(
				state,
				"--token-file, --ca-file, --match and --partial need --prometheus");
		break;
	default:
		return ARGP_ERR_UNKNOWN;
	}
	return 0;
}

const struct argp cluster_argp = { .options = options, .parser = parse };

/* A size for a lesser slowdown is safe for a greater one. */
static bool choose_slowdown(struct advice_table *table, struct problem *problem)
{
	double asked = table->slowdown * (1 + 1e-9);
	int level = NR_SLOWDOWNS - 1;

	while (level && report_slowdowns[level] > asked)
		level--;
	if (report_slowdowns[level] > asked)
		return problem_set(
			problem,
			"a cluster has no sizes for a slowdown below %g%%",
			100 * report_slowdowns[0]);
	if (report_slowdowns[level] * (1 + 2e-9) < asked)
		error(0, 0,
		      "these sizes are for %g%%, the next lower slowdown that pathmmd reports",
		      100 * report_slowdowns[level]);
	table->slowdown = report_slowdowns[level];
	return true;
}

static bool find_token(struct cluster *cluster, struct problem *problem)
{
	const char *token = getenv(TOKEN_VARIABLE);
	struct http *http = &cluster->server.http;

	if (cluster->token_file)
		return http_read_token(http, cluster->token_file, problem);
	return !token || !*token ||
	       http_set_token(http, token, TOKEN_VARIABLE, problem);
}

bool advice_from_cluster(struct advice_table *table, struct cluster *cluster,
			 struct problem *problem)
{
	struct prometheus *server = &cluster->server;
	uint64_t range_ns = table->since_ns ? table->now_ns - table->since_ns :
					      HISTORY_DAYS * HISTORY_DAY_NS;
	bool ok;

	server->progress = isatty(STDERR_FILENO) ? stderr : NULL;
	ok = choose_slowdown(table, problem) && find_token(cluster, problem) &&
	     fleet_collect(&cluster->fleet, server, table->slowdown,
			   range_ns / NS_PER_S ?: 1, problem);
	prometheus_close(server);
	if (*server->remark.text)
		error(0, 0, "Prometheus says: %s",
		      name_text(server->remark.text));
	if (!ok)
		return false;
	if (!cluster->fleet.count)
		return problem_set(
			problem,
			"not enough data: Prometheus has no pathmm_container_info for that time and those labels; see that it scrapes pathmmd on the nodes");
	table->now_ns = (uint64_t)(server->now_s * NS_PER_S);
	table->since_ns = excess(table->now_ns, range_ns);
	advice_from_fleet(table, &cluster->fleet, server->partial);
	return true;
}
