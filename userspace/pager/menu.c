// SPDX-License-Identifier: GPL-2.0
#include "menu.h"

#include <strings.h>

#include "policy/cache.h"

bool menu_check(const char *policy, struct problem *problem)
{
	bool clairvoyant;

	return policy_check(policy, &clairvoyant, problem) &&
	       (!clairvoyant ||
		problem_set(
			problem,
			"%s needs to know the future, so only \"pathmm sim\" runs it",
			policy));
}

/* The built-in name or the path that the first @length bytes stand for. */
static const char *find(const struct menu *menu, const char *wish,
			size_t length)
{
	for (size_t i = 0; i < menu->count; i++) {
		const char *file = basename(menu->plugins[i]);

		if (length && !strncmp(file, wish, length) &&
		    (!file[length] || !strcmp(file + length, ".so")))
			return menu->plugins[i];
	}
	for (size_t i = 0; builtin_policies[i]; i++) {
		const char *name = builtin_policies[i]->name;

		if (!strncasecmp(name, wish, length) && !name[length])
			return name;
	}
	return NULL;
}

char *menu_pick(const struct menu *menu, const char *wish,
		struct problem *problem)
{
	size_t length = strcspn(wish, ":");
	const char *name = find(menu, wish, length);
	char *policy;

	if (!name) {
		problem_set(
			problem,
			"the pager has no policy \"%.*s\"; pick a built-in one, or start the pager with --offer PLUGIN.so",
			(int)length, wish);
		return NULL;
	}
	/* Options cannot be allowed to lengthen the path. */
	if (strpbrk(wish + length, "/.")) {
		problem_set(problem, "a policy's options are NAME=NUMBER");
		return NULL;
	}
	policy = must_format("%s%s", name, wish + length);
	if (menu_check(policy, problem))
		return policy;
	free(policy);
	return NULL;
}
