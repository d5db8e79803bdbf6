// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "cluster/http.h"
#include "cluster/kubelet.h"
#include "daemon/config/config.h"
#include "daemon/log.h"
#include "daemon/tuning.h"
#include "history/store.h"

#define SERVICE_ACCOUNT "/var/run/secrets/kubernetes.io/serviceaccount"
#define MAX_RULES 4096
#define MAX_SIZE (UINT64_C(1) << 52)

const struct section default_section = {
	.manage = true, .terms = { .max = UNLIMITED, .weight = 1 }
};

const char *const goal_names[] = { [ALLOC_THROUGHPUT] = "throughput",
				   [ALLOC_FAIR] = "fair",
				   [ALLOC_RIGHTSIZE] = "rightsize",
				   [ALLOC_GREEDY] = "greedy",
				   NULL };
const char *const mode_names[] = { [MODE_MANAGE] = "manage",
				   [MODE_OBSERVE] = "observe",
				   [MODE_DRY_RUN] = "dry-run",
				   NULL };

/* Even places mean no, odd ones yes. */
static const char *const booleans[] = { "no", "yes", "false", "true", "off",
					"on", "0",   "1",     NULL };
static const char *const nothing[] = { "", "none", "off", "no", NULL };

struct key {
	const char *name;
	bool (*parse)(const char *text, void *value);
	size_t offset;
	const char *cure;
};

static int index_of(const char *text, const char *const *words)
{
	for (int i = 0; words[i]; i++)
		if (!strcasecmp(text, words[i]))
			return i;
	return -1;
}

static bool parse_goal(const char *text, void *value)
{
	int index = index_of(text, goal_names);

	if (index >= 0)
		*(enum alloc_goal *)value = index;
	return index >= 0;
}

static bool parse_mode(const char *text, void *value)
{
	int index = index_of(text, mode_names);

	if (index >= 0)
		*(enum mode *)value = index;
	return index >= 0;
}

static bool parse_boolean(const char *text, void *value)
{
	int index = index_of(text, booleans);

	*(bool *)value = index % 2;
	return index >= 0;
}

/* Under 1M, a unit has been forgotten. */
static bool parse_size(const char *text, void *value)
{
	uint64_t *size = value;

	return !pathmm_parse_size(text, size) && *size >= MIB &&
	       *size <= MAX_SIZE;
}

static bool parse_min(const char *text, void *value)
{
	uint64_t *size = value;

	return parse_size(text, size) ||
	       (!pathmm_parse_size(text, size) && !*size);
}

static bool parse_max(const char *text, void *value)
{
	*(uint64_t *)value = UNLIMITED;
	return !strcasecmp(text, "max") || !strcasecmp(text, "infinity") ||
	       parse_size(text, value);
}

/* Whether @text is a number from @low to @high, followed by @unit. */
static bool parse_number(const char *text, const char *unit, double low,
			 double high, double *number)
{
	char *end;

	*number = strtod(text, &end);
	return end > text && !strcasecmp(end + strspn(end, " "), unit) &&
	       *number >= low && *number <= high;
}

static bool parse_weight(const char *text, void *value)
{
	return parse_number(text, "", 0.01, 10000, value);
}

static bool parse_priority(const char *text, void *value)
{
	double number;

	if (!parse_number(text, "", -1000, 1000, &number))
		return false;
	*(int *)value = (int)number;
	return number == floor(number);
}

static bool parse_percent(const char *text, void *value)
{
	if (!parse_number(text, "%", 0.01, 1000, value))
		return false;
	*(double *)value /= 100;
	return true;
}

/* Whether @text is a time from @low_ns to @high_ns, with its unit. */
static bool parse_time(const char *text, double low_ns, double high_ns,
		       uint64_t *ns)
{
	static const struct {
		const char *name;
		double ns;
	} units[] = { { "us", 1e3 },	{ "ms", 1e6 },	  { "s", 1e9 },
		      { "m", 60e9 },	{ "min", 60e9 },  { "h", 3600e9 },
		      { "d", 86400e9 }, { "w", 604800e9 } };
	double number;

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (parse_number(text, units[i].name, low_ns / units[i].ns,
				 high_ns / units[i].ns, &number)) {
			*ns = (uint64_t)(number * units[i].ns);
			return true;
		}
	}
	return false;
}

static bool parse_interval(const char *text, void *value)
{
	return parse_time(text, 10e6, 60e9, value);
}

static bool parse_horizon(const char *text, void *value)
{
	*(uint64_t *)value = 0;
	return index_of(text, nothing) >= 0 ||
	       parse_time(text, 10e6, 30 * 86400e9, value);
}

static bool parse_cost(const char *text, void *value)
{
	return parse_time(text, 1e3, 1e9, value);
}

static bool parse_path(const char *text, void *value)
{
	return snprintf(value, PATHMM_PATH_MAX, "%s",
			index_of(text, nothing) < 0 ? text : "") <
	       PATHMM_PATH_MAX;
}

/* The kubelet tells each pod where the API server is. */
static bool parse_server(const char *text, void *value)
{
	const char *host = getenv("KUBERNETES_SERVICE_HOST");
	const char *port = getenv("KUBERNETES_SERVICE_PORT");

	if (strcasecmp(text, "in-cluster") != 0)
		return (index_of(text, nothing) >= 0 || http_is_url(text)) &&
		       parse_path(text, value);
	if (!host || !port)
		return false;
	snprintf(value, PATHMM_PATH_MAX,
		 strchr(host, ':') ? "https://[%s]:%s" : "https://%s:%s", host,
		 port);
	return true;
}

static bool parse_word(const char *text, void *value)
{
	if (index_of(text, nothing) >= 0)
		text = "";
	return snprintf(value, CONFIG_WORD_MAX, "%s", text) < CONFIG_WORD_MAX;
}

static bool parse_options(const char *text, void *value)
{
	return !strchr(text, '/') && parse_word(text, value);
}

static bool parse_address(const char *text, void *value)
{
	const char *colon = strrchr(text, ':');
	int length = colon ? (int)(colon - text) : 0;
	union address *address = value;
	char host[CONFIG_WORD_MAX];
	double port;

	memset(address, 0, sizeof(*address));
	if (index_of(text, nothing) >= 0)
		return true;
	if (!parse_number(colon ? colon + 1 : text, "", 1, 65535, &port) ||
	    port != floor(port))
		return false;
	if (length > 2 && text[0] == '[' && text[length - 1] == ']') {
		snprintf(host, sizeof(host), "%.*s", length - 2, text + 1);
		address->v6.sin6_family = AF_INET6;
		address->v6.sin6_port = htons((uint16_t)port);
		return inet_pton(AF_INET6, host, &address->v6.sin6_addr) == 1;
	}
	snprintf(host, sizeof(host), "%.*s", length, text);
	address->v4.sin_family = AF_INET;
	address->v4.sin_port = htons((uint16_t)port);
	address->v4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
	return !length || !strcasecmp(host, "localhost") ||
	       inet_pton(AF_INET, host, &address->v4.sin_addr) == 1;
}

#define KEY(type, field) offsetof(struct type, field)
#define SIZE_CURE "a size of at least 1M, such as 512M or 1.5G"
#define HORIZON_CURE "none, or a time up to 30d, such as 90s, 15m, 6h or 1d"
#define PERCENT_CURE "a percentage from 0.01% to 1000%, such as 2%"

static const struct key global_keys[] = {
	{ "goal", parse_goal, KEY(config, policy.goal),
	  "throughput, fair, rightsize or greedy" },
	{ "budget", parse_size, KEY(config, policy.budget), SIZE_CURE },
	{ "slowdown", parse_percent, KEY(config, policy.slowdown),
	  PERCENT_CURE },
	{ "horizon", parse_horizon, KEY(config, policy.horizon_ns),
	  HORIZON_CURE },
	{ "miss-cost", parse_cost, KEY(config, policy.miss_ns),
	  "a time from 1us to 1s, with its unit" },
	{ "history", parse_path, KEY(config, history),
	  "off, or the path of a file" },
	{ "interval", parse_interval, KEY(config, policy.interval_ns),
	  "a time from 10ms to 60s, with its unit" },
	{ "mode", parse_mode, KEY(config, mode), "manage, observe or dry-run" },
	{ "time-faults", parse_boolean, KEY(config, time_faults), "yes or no" },
	{ "verbose", parse_boolean, KEY(config, verbose), "yes or no" },
	{ "metrics", parse_address, KEY(config, metrics),
	  "off, PORT, IPV4:PORT or [IPV6]:PORT" },
	{ "curve-metrics", parse_boolean, KEY(config, curve_metrics),
	  "yes or no" },
	{ "wait-for-module", parse_boolean, KEY(config, wait_for_module),
	  "yes or no" },
	{ "module-note", parse_path, KEY(config, module_note),
	  "off, or the path of a file" },
	{ "kubernetes", parse_server, KEY(config, kubernetes),
	  "off, the API server's URL, or in a pod in-cluster" },
	{ "service-account", parse_path, KEY(config, service_account),
	  "the path of a directory" },
	{ "pod-links", parse_path, KEY(config, pod_links),
	  "the path of a directory" },
	{ "attach", parse_options, KEY(config, attach),
	  "the module's options, such as samples=4096" },
	{ 0 }
};

static const struct key cgroup_keys[] = {
	{ "min", parse_min, KEY(section, terms.min), "0 or " SIZE_CURE },
	{ "max", parse_max, KEY(section, terms.max), "max or " SIZE_CURE },
	{ "weight", parse_weight, KEY(section, terms.weight),
	  "a number from 0.01 to 10000" },
	{ "priority", parse_priority, KEY(section, terms.priority),
	  "a whole number from -1000 to 1000" },
	{ "slowdown", parse_percent, KEY(section, terms.slowdown),
	  PERCENT_CURE },
	{ "horizon", parse_horizon, KEY(section, terms.horizon_ns),
	  HORIZON_CURE },
	{ "name", parse_word, KEY(section, name), "a shorter name" },
	{ "manage", parse_boolean, KEY(section, manage), "yes or no" },
	{ "pager", parse_word, KEY(section, pager),
	  "off, or a policy such as auto" },
	{ "prefetch", parse_word, KEY(section, prefetch),
	  "off, spatial or proximity" },
	{ 0 }
};

static const struct key *find_key(const struct key *keys, const char *name)
{
	for (; keys->name; keys++)
		if (!strcasecmp(keys->name, name))
			return keys;
	return NULL;
}

static bool unknown_key(struct config *config, bool global, const char *name)
{
	char known[320] = "";
	int length = 0;

	if (find_key(global ? cgroup_keys : global_keys, name))
		return config_fail(config,
				   "\"%s\" is misplaced; put it under %s", name,
				   global ? "[cgroup PATTERN]" : "[pathmmd]");
	for (const struct key *key = global ? global_keys : cgroup_keys;
	     key->name; key++)
		length += snprintf(known + length, sizeof(known) - length,
				   "%s%s", length ? ", " : "", key->name);
	return config_fail(config, "unknown key \"%s\"; use one of %s", name,
			   known);
}

char *plain_spaces(char *text)
{
	char *to = text;

	for (const char *from = text; *from;) {
		uint32_t code;
		size_t length = text_decode((const unsigned char *)from, &code);

		/* A byte that is not UTF-8 is taken for Latin-1. */
		if (!length)
			code = (unsigned char)*from;
		length += !length;
		if (code == 0xa0 || code == 0x2007 || code == 0x202f)
			*to++ = ' ';
		else
			to = (char *)memmove(to, from, length) + length;
		from += length;
	}
	*to = '\0';
	return text;
}

bool config_set(struct config *config, struct section *section, const char *key,
		const char *value)
{
	const struct key *found =
		find_key(section ? cgroup_keys : global_keys, key);
	char *base = section ? (char *)section : (char *)config;

	if (!found)
		return unknown_key(config, !section, key);
	if (!found->parse(value, base + found->offset))
		return config_fail(config, "%s cannot be \"%s\"; give %s",
				   found->name, value, found->cure);
	if (section && section->terms.min > section->terms.max)
		return config_fail(
			config,
			"min (%s) is above max (%s); change one of them",
			SIZE(section->terms.min), SIZE(section->terms.max));
	return true;
}

struct rule *config_add_rule(struct config *config, const char *pattern,
			     const struct section *section)
{

	if (config->nr_rules == MAX_RULES) {
		config_fail(config, "more than %d cgroup patterns; use globs",
			    MAX_RULES);
		return NULL;
	}
	RESERVE(config->rules, config->capacity, config->nr_rules + 1);
	config->rules[config->nr_rules] =
		(struct rule){ .pattern = must_strdup(pattern),
			       .section = *section };
	return &config->rules[config->nr_rules++];
}

bool config_check(struct config *config)
{
	uint64_t minima = 0;

	config->policy.acting = config->mode == MODE_MANAGE;
	if (!config->nr_rules)
		return config_fail(
			config,
			"no cgroups; name some, or add a [cgroup PATTERN] section");
	if (config->policy.goal == ALLOC_RIGHTSIZE)
		return !config->policy.budget ||
		       config_fail(
			       config,
			       "the goal rightsize takes no budget; remove it, or cap each cgroup with max");
	if (!config->policy.budget)
		return config_fail(
			config,
			"the goal %s needs a budget; give --budget SIZE or \"budget = SIZE\", or choose the goal rightsize",
			goal_names[config->policy.goal]);
	/* Rules may overlap, so only the largest is sure to count. */
	for (size_t i = 0; i < config->nr_rules; i++)
		minima = max_u64(minima, config->rules[i].section.terms.min);
	return minima <= config->policy.budget ||
	       config_fail(
		       config,
		       "a min of %s exceeds the budget of %s; change one of them",
		       SIZE(minima), SIZE(config->policy.budget));
}

void config_init(struct config *config)
{
	*config = (struct config){ .policy = { .slowdown = 0.01,
					       .miss_ns = DEFAULT_COST_NS,
					       .interval_ns = NS_PER_S,
					       .page_bytes =
						       sysconf(_SC_PAGESIZE) },
				   .history = HISTORY_DEFAULT_PATH,
				   .curve_metrics = true,
				   .service_account = SERVICE_ACCOUNT,
				   .pod_links = KUBELET_LINKS };
}

void config_free(struct config *config)
{
	for (size_t i = 0; i < config->nr_rules; i++)
		free(config->rules[i].pattern);
	free(config->rules);
}
