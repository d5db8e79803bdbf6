// SPDX-License-Identifier: GPL-2.0
/* Finds cgroups by pattern. glob(3) lacks "**", which Kubernetes' depths need. */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/support.h"
#include "daemon/observe/discover.h"
#include "pathmm.h"

struct walk {
	struct matches *found;
	const struct rule *rule;
	size_t root_length;
	char dir[PATHMM_PATH_MAX];
	int err;
};

bool is_within(const char *path, const char *ancestor)
{
	size_t length = strlen(ancestor);

	return !strncmp(path, ancestor, length) &&
	       (!path[length] || path[length] == '/');
}

/* Appends a component; returns the new length, or 0 if it does not fit. */
static size_t enter(struct walk *walk, size_t length, const char *name)
{
	length += snprintf(walk->dir + length, sizeof(walk->dir) - length,
			   "/%s", name);
	return length < sizeof(walk->dir) ? length : 0;
}

static void add_match(struct walk *walk, size_t length)
{
	struct matches *found = walk->found;

	if (length == walk->root_length ||
	    !enter(walk, length, "memory.high") || access(walk->dir, F_OK))
		return;
	walk->dir[length] = '\0';
	RESERVE(found->list, found->capacity, found->count + 1);
	found->list[found->count++] =
		(struct match){ must_strdup(walk->dir + walk->root_length),
				walk->rule };
}

int is_child(const struct dirent *entry)
{
	return entry->d_type == DT_DIR && strcmp(entry->d_name, ".") != 0 &&
	       strcmp(entry->d_name, "..") != 0;
}

/* Matches @pattern below the first @length bytes of the walk's directory. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as a path is long
static void descend(struct walk *walk, size_t length, const char *pattern)
{
	char name[NAME_MAX + 1];
	struct dirent **entries;
	const char *rest;
	int count;

	pattern += strspn(pattern, "/");
	rest = strchrnul(pattern, '/');
	if (!length || rest - pattern > NAME_MAX)
		return;
	snprintf(name, sizeof(name), "%.*s", (int)(rest - pattern), pattern);
	if (!*name) {
		add_match(walk, length);
		return;
	}
	if (!strcmp(name, ".."))
		return;
	if (!is_glob(name)) {
		descend(walk,
			strcmp(name, ".") ? enter(walk, length, name) : length,
			rest);
		return;
	}
	if (!strcmp(name, "**")) {
		descend(walk, length, rest);
		rest = pattern;
	}
	walk->dir[length] = '\0';
	count = scandir(walk->dir, &entries, is_child, NULL);
	if (count < 0) {
		if (errno != ENOENT && errno != ENOTDIR && errno != ENODEV)
			walk->err = -errno;
		return;
	}
	for (int i = 0; i < count; i++) {
		/* Backslashes are part of systemd's names. */
		if (!fnmatch(name, entries[i]->d_name, FNM_NOESCAPE))
			descend(walk, enter(walk, length, entries[i]->d_name),
				rest);
		free(entries[i]);
	}
	free(entries);
}

/* Puts a cgroup's descendants right behind it, and its last rule first. */
static int compare_matches(const void *left, const void *right)
{
	const struct match *a = left, *b = right;
	const char *x = a->path, *y = b->path;

	for (; *x && *x == *y; x++)
		y++;
	if (*x == *y)
		return (a->rule < b->rule) - (a->rule > b->rule);
	if (!*x || !*y)
		return *x ? 1 : -1;
	if (*x == '/' || *y == '/')
		return *x == '/' ? -1 : 1;
	return (unsigned char)*x - (unsigned char)*y;
}

/* Keeps the outermost matches, then those of them that are to be managed. */
static void sift(struct matches *found)
{
	size_t outermost = 0, managed = 0;
	struct match *list = found->list;

	if (found->count)
		qsort(list, found->count, sizeof(*list), compare_matches);
	for (size_t i = 0; i < found->count; i++) {
		if (outermost &&
		    is_within(list[i].path, list[outermost - 1].path))
			free(list[i].path);
		else
			list[outermost++] = list[i];
	}
	for (size_t i = 0; i < outermost; i++) {
		if (list[i].rule->section.manage)
			list[managed++] = list[i];
		else
			free(list[i].path);
	}
	found->count = managed;
}

int discover(const struct config *config, struct matches *found)
{
	const char *root = pathmm_cgroup_root();
	struct walk walk = { .found = found };

	*found = (struct matches){ 0 };
	if (!root)
		return -ENODEV;
	walk.root_length = strlen(root);
	if (walk.root_length >= sizeof(walk.dir))
		return -ENAMETOOLONG;
	memcpy(walk.dir, root, walk.root_length);
	for (size_t i = 0; i < config->nr_rules; i++) {
		const char *pattern = config->rules[i].pattern;

		if (is_within(pattern, root))
			pattern += walk.root_length;
		walk.rule = &config->rules[i];
		descend(&walk, walk.root_length, pattern);
	}
	sift(found);
	return walk.err;
}

void matches_free(struct matches *matches)
{
	for (size_t i = 0; i < matches->count; i++)
		free(matches->list[i].path);
	free(matches->list);
}
