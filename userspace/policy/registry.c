// SPDX-License-Identifier: GPL-2.0
/* Finds a policy by name, among the built-in ones or in a plug-in. */
#include <dlfcn.h>
#include <stdio.h>
#include <strings.h>

#include "cache.h"

extern const struct pathmm_policy pathmm_policy_opt, pathmm_policy_lru,
	pathmm_policy_mru, pathmm_policy_fifo, pathmm_policy_random,
	pathmm_policy_clock, pathmm_policy_clock_clean, pathmm_policy_lfu,
	pathmm_policy_lirs, pathmm_policy_arc, pathmm_policy_eelru,
	pathmm_policy_region, pathmm_policy_dead, pathmm_policy_dead_static,
	pathmm_policy_dead_dynamic, pathmm_policy_dp_approx,
	pathmm_policy_two_queues, pathmm_policy_s3_fifo, pathmm_policy_sieve,
	pathmm_policy_linux_lists;

const struct pathmm_policy *const builtin_policies[] = {
	&pathmm_policy_opt,
	&pathmm_policy_lru,
	&pathmm_policy_mru,
	&pathmm_policy_fifo,
	&pathmm_policy_random,
	&pathmm_policy_clock,
	&pathmm_policy_clock_clean,
	&pathmm_policy_lfu,
	&pathmm_policy_lirs,
	&pathmm_policy_arc,
	&pathmm_policy_two_queues,
	&pathmm_policy_s3_fifo,
	&pathmm_policy_sieve,
	&pathmm_policy_linux_lists,
	&pathmm_policy_eelru,
	&pathmm_policy_region,
	&pathmm_policy_dead,
	&pathmm_policy_dead_static,
	&pathmm_policy_dead_dynamic,
	&pathmm_policy_dp_approx,
	NULL,
};

static const struct pathmm_policy *plugin_policy(void *plugin, const char *path)
{
	const char *file = basename(path);
	char *symbol = must_format("pathmm_policy_%.*s",
				   (int)strcspn(file, "."), file);
	const struct pathmm_policy *policy =
		dlsym(plugin, "pathmm_policy_plugin") ?: dlsym(plugin, symbol);

	free(symbol);
	return policy;
}

static bool load_plugin(const char *name, struct pathmm_policy *policy,
			struct problem *problem)
{
	/* Without a slash, dlopen() would search the system's libraries. */
	char *path = must_format("%s%s", strchr(name, '/') ? "" : "./", name);
	void *plugin = dlopen(path, RTLD_NOW | RTLD_LOCAL);
	const struct pathmm_policy *found;

	free(path);
	if (!plugin)
		return problem_set(
			problem,
			"%s; build a plug-in with \"cc -shared -fPIC\"",
			dlerror());
	found = plugin_policy(plugin, name);
	if (!found)
		return problem_set(
			problem,
			"%s has no policy; define one with PATHMM_PLUGIN()",
			name);
	if (found->abi != PATHMM_POLICY_ABI || found->size > sizeof(*policy))
		return problem_set(
			problem,
			"%s was built for another release of pathmm; build it again with this one's pathmm_policy.h",
			name);
	memset(policy, 0, sizeof(*policy));
	memcpy(policy, found, found->size);
	policy->name = policy->name ?: "plug-in";
	return true;
}

bool policy_find(const char *name, struct pathmm_policy *policy,
		 struct problem *problem)
{
	const char *suffix = strrchr(name, '.');
	char names[256];
	int length = 0;

	if (strchr(name, '/') || (suffix && !strcmp(suffix, ".so")))
		return load_plugin(name, policy, problem);
	for (size_t i = 0; builtin_policies[i]; i++) {
		*policy = *builtin_policies[i];
		if (!strcasecmp(policy->name, name))
			return true;
		length += snprintf(names + length, sizeof(names) - length,
				   "%s, ", policy->name);
	}
	return problem_set(problem,
			   "there is no policy \"%s\"; choose %sor ./PLUGIN.so",
			   name, names);
}
