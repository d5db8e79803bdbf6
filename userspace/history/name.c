// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "name.h"
#include "runtimes.h"

#define ID_DIGITS 64
#define SHORT_ID_DIGITS 12

/* A container's cgroup is @before, its id, and perhaps ".scope". */
static const struct runtime {
	const char *before;
	const char *label;
	char *(*name_of)(const char *root, unsigned int uid, const char *id);
} runtimes[] = {
	{ "/docker-", "docker", docker_name },
	{ "/docker/", "docker", docker_name },
	{ "/libpod-", "podman", podman_name },
	{ "/libpod-payload-", "podman", podman_name },
};

static const char *after(const char *text, const char *prefix)
{
	size_t length = strlen(prefix);

	return strncmp(text, prefix, length) ? NULL : text + length;
}

/* Reads "PREFIX123SUFFIX", and returns what follows or NULL. */
static const char *after_uid(const char *text, const char *prefix,
			     const char *suffix, unsigned int *uid)
{
	const char *digits = after(text, prefix);
	size_t count = digits ? strspn(digits, "0123456789") : 0;

	if (!count)
		return NULL;
	*uid = strtoul(digits, NULL, 10);
	return after(digits + count, suffix);
}

/* Whether the first @length bytes of @name are those of a unit with a cgroup. */
static bool is_unit(const char *name, size_t length)
{
	static const char *const types[] = { ".service", ".scope", ".slice",
					     ".socket",	 ".mount", ".swap" };
	const char *dot = memrchr(name, '.', length);

	for (size_t i = 0; dot && dot != name && i < ARRAY_SIZE(types); i++)
		if (after(dot, types[i]) == name + length)
			return true;
	return false;
}

/* The end of @path from the unit on, which has only slices above it; or NULL. */
static const char *unit_in(const char *path)
{
	while (*path++ == '/') {
		size_t length = strcspn(path, "/");

		if (!is_unit(path, length))
			return NULL;
		if (!path[length] || !after(path + length - 6, ".slice/"))
			/* systemd escapes names that could be a controller's file. */
			return path + (*path == '_');
		path += length;
	}
	return NULL;
}

/* Finds the outermost container, and returns what lies below it or NULL. */
static const char *container_in(const char *path,
				const struct runtime **runtime,
				char id[ID_DIGITS + 1])
{
	for (; path; path = strchr(path + 1, '/')) {
		for (size_t i = 0; i < ARRAY_SIZE(runtimes); i++) {
			const char *digits = after(path, runtimes[i].before);
			const char *rest;

			if (!digits ||
			    strspn(digits, "0123456789abcdef") != ID_DIGITS)
				continue;
			rest = after(digits + ID_DIGITS, ".scope") ?:
				       digits + ID_DIGITS;
			if (*rest && *rest != '/')
				continue;
			*runtime = &runtimes[i];
			snprintf(id, ID_DIGITS + 1, "%s", digits);
			/* crun keeps the processes one level down. */
			return strcmp(rest, "/container") ? rest : "";
		}
		if (!*path)
			break;
	}
	return NULL;
}

bool history_name_of(const char *root, const char *path,
		     char name[PATHMM_PATH_MAX])
{
	const char *unit = unit_in(path), *own = NULL, *below;
	char user[32] = "", id[ID_DIGITS + 1], *found;
	const struct runtime *runtime;
	unsigned int uid = 0;

	if (unit)
		own = after_uid(unit, "user@", ".service/", &uid);
	if (own)
		snprintf(user, sizeof(user), "user-%u/", uid);
	else
		uid = 0;
	below = container_in(path, &runtime, id);
	if (!below) {
		own = own ? unit_in(own - 1) : NULL;
		snprintf(name, PATHMM_PATH_MAX, "%s%s", own ? user : "",
			 own	      ?:
				 unit ?:
					path);
		return true;
	}
	found = runtime->name_of(root, uid, id);
	id[SHORT_ID_DIGITS] = '\0';
	snprintf(name, PATHMM_PATH_MAX, "%s%s/%s%s", user, runtime->label,
		 found ?: id, below);
	if (!found)
		return false;
	free(found);
	return true;
}

enum history_kind history_kind_of(const char *name, const char **own)
{
	unsigned int uid;
	const char *of_user = after_uid(name, "user-", "/", &uid);
	const char *rest = of_user ?: name;

	*own = after(rest, "docker/") ?: after(rest, "podman/");
	if (*own && **own && !strchr(*own, '/'))
		return HISTORY_CONTAINER;
	*own = rest;
	if (!strchr(rest, '/') && is_unit(rest, strlen(rest)))
		return of_user ? HISTORY_USER_UNIT : HISTORY_UNIT;
	*own = name;
	return HISTORY_OTHER;
}
