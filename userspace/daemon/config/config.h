/* SPDX-License-Identifier: GPL-2.0 */
/* Settings, which the file and the flags both reach through config_set(). */
#ifndef PATHMM_DAEMON_CONFIG_H
#define PATHMM_DAEMON_CONFIG_H

#include <netinet/in.h>
#include <string.h>

#include "base/support.h"
#include "daemon/decide/decide.h"

#define MAX_MEMBERS 1024 /* as many cgroups as the module attaches */
#define CONFIG_WORD_MAX 192
#define CONFIG_FILE_MAX (1 << 20)

enum mode {
	MODE_MANAGE,
	MODE_OBSERVE, /* changes no limit */
	MODE_DRY_RUN, /* nor takes the lock, so it can run beside a daemon */
};

/* What a [cgroup] section says. */
struct section {
	bool manage;
	struct terms terms;
	char name[CONFIG_WORD_MAX]; /* in the history; empty: its own */
	char pager[CONFIG_WORD_MAX];
	char prefetch[CONFIG_WORD_MAX];
};

struct rule {
	char *pattern;
	bool required; /* named on the command line, and no glob */
	struct section section;
};

union address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

struct config {
	struct policy policy;
	enum mode mode;
	bool verbose, time_faults, wait_for_module, curve_metrics;
	char attach[CONFIG_WORD_MAX];
	char history[PATHMM_PATH_MAX]; /* empty: off */
	char module_note[PATHMM_PATH_MAX]; /* likewise */
	char kubernetes[PATHMM_PATH_MAX]; /* the API server's URL; likewise */
	char service_account[PATHMM_PATH_MAX];
	char pod_links[PATHMM_PATH_MAX];
	union address metrics; /* AF_UNSPEC: off */
	struct rule *rules;
	size_t nr_rules, capacity;
	struct problem error; /* after a function returned false */
};

extern const struct section default_section;
extern const char *const goal_names[];
extern const char *const mode_names[];

static inline bool is_glob(const char *pattern)
{
	return strpbrk(pattern, "*?[");
}

void config_init(struct config *config);
void config_free(struct config *config);

/* Sets a key of [pathmmd], or of a [cgroup] section if @section is given. */
bool config_set(struct config *config, struct section *section, const char *key,
		const char *value);

/* Turns the no-break spaces that come with pasting into plain ones. */
char *plain_spaces(char *text);

/* Returns the new rule, valid until the next is added, or NULL. */
struct rule *config_add_rule(struct config *config, const char *pattern,
			     const struct section *section);

/* Whether the settings make sense together. Completes the policy. */
bool config_check(struct config *config);

#define config_fail(config, ...) problem_set(&(config)->error, __VA_ARGS__)
/* The last error, to be quoted in the next. */
#define last_error(config) (((struct problem[]){ (config)->error })->text)

bool config_parse(struct config *config, const char *name, const char *text,
		  size_t length);
bool config_load(struct config *config, const char *path);

#endif
