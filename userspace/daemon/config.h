/* SPDX-License-Identifier: GPL-2.0 */
/* Settings, which the file and the flags both reach through config_set(). */
#ifndef PATHMM_DAEMON_CONFIG_H
#define PATHMM_DAEMON_CONFIG_H

#include <netinet/in.h>

#include "allocate/allocate.h"

#define CONFIG_WORD_MAX 192
#define CONFIG_FILE_MAX (1 << 20)

enum mode {
	MODE_MANAGE,
	MODE_OBSERVE, /* changes no limit */
	MODE_DRY_RUN, /* nor takes the lock, so it can run beside a daemon */
};

/* What a [cgroup] section says. */
struct terms {
	bool manage;
	uint64_t min, max;
	double weight;
	int priority;
	double slowdown; /* 0: the global one */
	char pager[CONFIG_WORD_MAX];
	char prefetch[CONFIG_WORD_MAX];
};

struct rule {
	char *pattern;
	bool required; /* named on the command line, and no glob */
	struct terms terms;
};

union address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

struct config {
	enum alloc_goal goal;
	enum mode mode;
	uint64_t budget; /* 0: none */
	double slowdown;
	uint64_t interval_ns;
	bool verbose, time_faults;
	char attach[CONFIG_WORD_MAX];
	union address metrics; /* AF_UNSPEC: off */
	struct rule *rules;
	size_t nr_rules;
	char error[1024]; /* cause and cure, after a function returned false */
};

extern const struct terms default_terms;
extern const char *const goal_names[];
extern const char *const mode_names[];

void config_init(struct config *config);
void config_free(struct config *config);

/* Sets a key of [pathmmd], or of a [cgroup] section if @terms is given. */
bool config_set(struct config *config, struct terms *terms, const char *key,
		const char *value);

/* Returns the new rule, valid until the next is added, or NULL. */
struct rule *config_add_rule(struct config *config, const char *pattern,
			     const struct terms *terms);

/* Whether the settings make sense together. */
bool config_check(struct config *config);

bool config_fail(struct config *config, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

bool config_parse(struct config *config, const char *name, const char *text,
		  size_t length);
bool config_load(struct config *config, const char *path);

#endif
