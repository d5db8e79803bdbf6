// SPDX-License-Identifier: GPL-2.0
/* Where sysfs, debugfs and the cgroup v2 hierarchy are. */
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

/* Written once, under mounts_once. */
static char cgroup_root[PATHMM_PATH_MAX];
static char debugfs_dir[PATHMM_PATH_MAX];
static pthread_once_t mounts_once = PTHREAD_ONCE_INIT;

void libpathmm_unescape(char *text)
{
	char *to = text;

	while (*text) {
		if (text[0] == '\\' && strspn(text + 1, "01234567") >= 3) {
			*to++ = (char)((text[1] - '0') << 6 |
				       (text[2] - '0') << 3 | (text[3] - '0'));
			text += 4;
		} else {
			*to++ = *text++;
		}
	}
	*to = '\0';
}

static void note_mount(char *line)
{
	char *rest = strstr(line, " - ");
	char *type, *root, *point;

	if (!rest)
		return;
	rest += 3;
	type = libpathmm_next_word(&rest);
	for (int i = 0; i < 3; i++)
		libpathmm_next_word(&line);
	root = libpathmm_next_word(&line);
	point = libpathmm_next_word(&line);
	/* A bind mount of a subtree would give wrong paths. */
	if (strcmp(root, "/") != 0)
		return;
	libpathmm_unescape(point);
	if (!strcmp(type, "cgroup2") && !cgroup_root[0])
		snprintf(cgroup_root, sizeof(cgroup_root), "%s", point);
	if (!strcmp(type, "debugfs") && !debugfs_dir[0])
		libpathmm_join(debugfs_dir, point, "pathmm");
}

static void find_mounts(void)
{
	FILE *file = fopen("/proc/self/mountinfo", "re");
	char *line = NULL;
	size_t size = 0;

	if (!file)
		return;
	while (getline(&line, &size, file) > 0)
		note_mount(line);
	free(line);
	fclose(file);
}

static const char * override(const char *variable)
{
	const char *value = secure_getenv(variable);

	return value && *value ? value : NULL;
}

const char *pathmm_sysfs_dir(void)
{
	return override("PATHMM_SYSFS") ?: "/sys/kernel/pathmm";
}

const char *pathmm_debugfs_dir(void)
{
	const char *dir = override("PATHMM_DEBUGFS");

	if (dir)
		return dir;
	pthread_once(&mounts_once, find_mounts);
	return debugfs_dir[0] ? debugfs_dir : "/sys/kernel/debug/pathmm";
}

const char *pathmm_cgroup_root(void)
{
	const char *dir = override("PATHMM_CGROUP_ROOT");

	if (dir)
		return dir;
	pthread_once(&mounts_once, find_mounts);
	if (cgroup_root[0])
		return cgroup_root;
	libpathmm_set_error(
		"cgroup v2 is not mounted; boot with systemd.unified_cgroup_hierarchy=1, or run \"mount -t cgroup2 none /sys/fs/cgroup\"");
	return NULL;
}
