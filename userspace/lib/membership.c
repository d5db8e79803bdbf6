// SPDX-License-Identifier: GPL-2.0
/* Which cgroup a process is in. */
#include <string.h>

#include "hint_wire.h"

bool libpathmm_cgroup_path_of(const char *proc, pid_t pid,
			      char path[PATHMM_PATH_MAX])
{
	char line[PATHMM_PATH_MAX + 2];
	bool found = false, at_start = true;
	FILE *file;

	if (pid)
		snprintf(line, sizeof(line), "%s/%d/cgroup", proc, pid);
	else
		snprintf(line, sizeof(line), "%s/self/cgroup", proc);
	file = fopen(line, "re");
	if (!file)
		return false;
	/* The rest of an overlong line must not pass for a line. */
	while (!found && fgets(line, sizeof(line), file)) {
		char *end = strchr(line, '\n');

		found = at_start && end && !strncmp(line, "0::", 3);
		at_start = end;
		if (found) {
			*end = '\0';
			memcpy(path, line + 3, end - line - 2);
		}
	}
	fclose(file);
	return found;
}

bool libpathmm_cgroup_holds(const struct pathmm_cgroup *cgroup, pid_t pid)
{
	size_t length = strlen(cgroup->path);
	char path[PATHMM_PATH_MAX];

	return pid > 0 && libpathmm_cgroup_path_of("/proc", pid, path) &&
	       !strncmp(path, cgroup->path, length) &&
	       (length == 1 || !path[length] || path[length] == '/');
}
