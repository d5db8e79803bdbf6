// SPDX-License-Identifier: GPL-2.0
/* Finding a cgroup, and its own files. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "internal.h"

/* The part of @dir below @root, or NULL if it lies elsewhere. */
static const char *below(const char *root, const char *dir)
{
	size_t length = strlen(root);

	if (strncmp(dir, root, length) != 0)
		return NULL;
	if (!dir[length])
		return "/";
	return dir[length] == '/' ? dir + length : NULL;
}

static int find_directory(const char *root, const char *name, char *dir)
{
	char joined[PATHMM_PATH_MAX];
	int err;

	if (name[0] == '/' && realpath(name, dir) && below(root, dir))
		return 0;
	err = libpathmm_join(joined, root, name);
	if (err)
		return err;
	if (realpath(joined, dir))
		return 0;
	if (errno != ENOENT)
		return libpathmm_fail_errno("reach", joined);
	return libpathmm_fail(
		ENOENT,
		"there is no cgroup \"%s\"; name a directory in %s, as /proc/PID/cgroup does",
		name, root);
}

int pathmm_cgroup_resolve(const char *name, struct pathmm_cgroup *cgroup)
{
	const char *mount = pathmm_cgroup_root();
	char root[PATHMM_PATH_MAX];
	const char *path;
	struct stat st;
	int err;

	if (!mount)
		return -ENODEV;
	if (!*name || strchr(name, '\n'))
		return libpathmm_fail(
			EINVAL,
			"a cgroup's name cannot be empty or hold a newline");
	if (!realpath(mount, root))
		return libpathmm_fail_errno("reach", mount);
	err = find_directory(root, name, cgroup->dir);
	if (err)
		return err;
	if (stat(cgroup->dir, &st))
		return libpathmm_fail_errno("reach", cgroup->dir);
	path = below(root, cgroup->dir);
	if (!path || !S_ISDIR(st.st_mode))
		return libpathmm_fail(
			ENOTDIR, "\"%s\" is no cgroup; name a directory in %s",
			name, root);
	snprintf(cgroup->path, sizeof(cgroup->path), "%s", path);
	cgroup->id = st.st_ino;
	return 0;
}

bool pathmm_cgroup_exists(const struct pathmm_cgroup *cgroup)
{
	struct stat st;

	return !stat(cgroup->dir, &st) && st.st_ino == cgroup->id;
}

int pathmm_cgroup_read_u64(const struct pathmm_cgroup *cgroup, const char *file,
			   uint64_t *value)
{
	char path[PATHMM_PATH_MAX], text[32];
	int err = libpathmm_join(path, cgroup->dir, file);

	if (!err)
		err = libpathmm_read_text(path, text, sizeof(text));
	if (err)
		return err;
	if (!strcmp(text, "max"))
		*value = UINT64_MAX;
	else if (!libpathmm_parse_u64(text, value))
		return libpathmm_fail(EINVAL, "%s holds no number", path);
	return 0;
}

int pathmm_cgroup_write(const struct pathmm_cgroup *cgroup, const char *file,
			const char *text)
{
	char path[PATHMM_PATH_MAX];

	return libpathmm_join(path, cgroup->dir, file) ?:
		       libpathmm_write_text(path, text);
}

uint64_t pathmm_cgroup_limit(const struct pathmm_cgroup *cgroup)
{
	uint64_t high, max;

	if (pathmm_cgroup_read_u64(cgroup, "memory.high", &high))
		high = UINT64_MAX;
	if (pathmm_cgroup_read_u64(cgroup, "memory.max", &max))
		max = UINT64_MAX;
	return high < max ? high : max;
}
