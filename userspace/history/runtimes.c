// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/json_read.h"
#include "base/support.h"
#include "runtimes.h"

#define MAX_FILE_BYTES (4 << 20)
#define MAX_NAME_BYTES 255

/* Some of these files are a user's own, and could be anything. */
static FILE *open_plain(const char *root, const char *dir, const char *file)
{
	char *path = must_format("%s%s/%s", root, dir, file), *again;
	int fd = open(path, O_PATH | O_CLOEXEC);
	FILE *stream = NULL;
	struct stat status;

	free(path);
	if (fd < 0)
		return NULL;
	again = must_format("/proc/self/fd/%d", fd);
	if (!fstat(fd, &status) && S_ISREG(status.st_mode) && status.st_size &&
	    status.st_size <= MAX_FILE_BYTES)
		stream = fopen(again, "re");
	free(again);
	close(fd);
	return stream;
}

/* Returns NULL or text to free. */
static char *read_text(const char *root, const char *dir, const char *file)
{
	FILE *stream = open_plain(root, dir, file);
	char *text;

	if (!stream)
		return NULL;
	text = must_alloc(MAX_FILE_BYTES + 1, 1);
	text[fread(text, 1, MAX_FILE_BYTES, stream)] = '\0';
	fclose(stream);
	return text;
}

static json_object *read_json(const char *root, const char *dir,
			      const char *file)
{
	char *text = read_text(root, dir, file);
	json_object *object = text ? json_tokener_parse(text) : NULL;

	free(text);
	return object;
}

static char *copy_name(const char *name)
{
	return *name && strlen(name) <= MAX_NAME_BYTES ? must_strdup(name) :
							 NULL;
}

/* @system for root, and else @below_home in the user's home. */
static char *place_of(const char *root, unsigned int uid, const char *system,
		      const char *below_home)
{
	FILE *users = uid ? open_plain(root, "/etc", "passwd") : NULL;
	const struct passwd *user;
	char *place = NULL;

	while (users && !place && (user = fgetpwent(users)))
		if (user->pw_uid == uid)
			place = must_format("%s/%s", user->pw_dir, below_home);
	if (users)
		fclose(users);
	return place ?: must_strdup(system);
}

char *docker_name(const char *root, unsigned int uid, const char *id)
{
	char *etc = place_of(root, uid, "/etc/docker", ".config/docker");
	char *usual =
		place_of(root, uid, "/var/lib/docker", ".local/share/docker");
	char *file = must_format("containers/%s/config.v2.json", id), *name;
	json_object *settings = read_json(root, etc, "daemon.json");
	const char *moved = get_text(settings, "data-root");
	json_object *container = read_json(root, *moved ? moved : usual, file);
	const char *text = get_text(container, "Name");

	name = copy_name(text + (*text == '/'));
	json_object_put(container);
	json_object_put(settings);
	free(file);
	free(usual);
	free(etc);
	return name;
}

static char *podman_storage(const char *root, unsigned int uid)
{
	char *etc =
		place_of(root, uid, "/etc/containers", ".config/containers");
	char *text = read_text(root, etc, "storage.conf"), *rest = text;
	char *dir = NULL;

	while (rest && !dir)
		if (sscanf(strsep(&rest, "\n"), " graphroot = %*[\"']%m[^\"']",
			   &dir) != 1)
			dir = NULL;
	free(text);
	free(etc);
	return dir   ?:
		       place_of(root, uid, "/var/lib/containers/storage",
				".local/share/containers/storage");
}

static char *name_in_list(json_object *list, const char *id)
{
	json_object *entry;

	for (size_t i = 0; (entry = get_element(list, i)); i++)
		if (!strcmp(get_text(entry, "id"), id))
			return copy_name(as_text(
				get_element(get_member(entry, "names"), 0)));
	return NULL;
}

char *podman_name(const char *root, unsigned int uid, const char *id)
{
	static const char *const drivers[] = { "overlay", "vfs", "btrfs",
					       "zfs" };
	char *storage = podman_storage(root, uid), *name = NULL;

	/* Containers that were run with --rm have a list of their own. */
	for (size_t i = 0; !name && i < 2 * ARRAY_SIZE(drivers); i++) {
		char *file = must_format("%s-containers/%scontainers.json",
					 drivers[i / 2],
					 i % 2 ? "volatile-" : "");
		json_object *list = read_json(root, storage, file);

		name = name_in_list(list, id);
		json_object_put(list);
		free(file);
	}
	free(storage);
	return name;
}
