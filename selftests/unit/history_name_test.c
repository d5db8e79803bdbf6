// SPDX-License-Identifier: GPL-2.0
/* Names, from paths and files laid out as systemd, Docker and Podman do. */
#include <sys/stat.h>

#include "../history/scratch.h"
#include "core.h"
#include "history/name.h"

#define ID "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"
#define USER "/user.slice/user-1000.slice/user@1000.service"

static void put(const char *path, const char *text)
{
	char *copy = must_strdup(path);
	FILE *file;

	for (char *slash = copy; (slash = strchr(slash, '/')); *slash++ = '/') {
		*slash = '\0';
		mkdir(copy, 0700);
	}
	free(copy);
	file = fopen(path, "we");
	assert_non_null(file);
	fputs(text, file);
	fclose(file);
}

static void named(const char *path, const char *wanted, enum history_kind kind)
{
	char name[PATHMM_PATH_MAX];
	const char *own;

	assert_true(history_name_of(".", path, name));
	assert_string_equal(name, wanted);
	assert_int_equal(history_kind_of(name, &own), kind);
	assert_true(kind == HISTORY_OTHER || !strchr(own, '/'));
}

static void units_are_named_without_their_slices(void **state)
{
	named("/system.slice/db.service", "db.service", HISTORY_UNIT);
	named("/system.slice/system-a.slice/a@x\\x2dy.service",
	      "a@x\\x2dy.service", HISTORY_UNIT);
	named("/system.slice/_memory.service", "memory.service", HISTORY_UNIT);
	named("/machine.slice", "machine.slice", HISTORY_UNIT);
	named("/system.slice/db.service/workers", "db.service/workers",
	      HISTORY_OTHER);
	named(USER, "user@1000.service", HISTORY_UNIT);
	named(USER "/app.slice/db.service", "user-1000/db.service",
	      HISTORY_USER_UNIT);
	named("/batch/db.service", "/batch/db.service", HISTORY_OTHER);
	named("/system.slice/libpod-conmon-" ID ".scope",
	      "libpod-conmon-" ID ".scope", HISTORY_UNIT);
	named("/", "/", HISTORY_OTHER);
}

static void docker_under_both_drivers(void **state)
{
	put("var/lib/docker/containers/" ID "/config.v2.json",
	    "{\"Config\":{\"Labels\":{\"Name\":\"no\"}},\"Name\":\"/web\"}");
	named("/system.slice/docker-" ID ".scope", "docker/web",
	      HISTORY_CONTAINER);
	named("/docker/" ID, "docker/web", HISTORY_CONTAINER);
	named("/docker/" ID "/init.scope", "docker/web/init.scope",
	      HISTORY_OTHER);
	put("etc/docker/daemon.json", "{\r\n \"data-root\": \"/big\"\r\n}\r\n");
	put("big/containers/" ID "/config.v2.json", "{\"Name\":\"/moved\"}");
	named("/docker/" ID, "docker/moved", HISTORY_CONTAINER);
}

static void podman_for_root_and_for_a_user(void **state)
{
	put("var/lib/containers/storage/overlay-containers/containers.json",
	    "[{\"id\":\"1\",\"names\":[\"no\"]},{\"id\":\"" ID
	    "\",\"names\":[\"db\"]}]");
	named("/machine.slice/libpod-" ID ".scope", "podman/db",
	      HISTORY_CONTAINER);
	named("/machine.slice/libpod-" ID ".scope/container", "podman/db",
	      HISTORY_CONTAINER);
	named("/libpod_parent/libpod-" ID, "podman/db", HISTORY_CONTAINER);
	named("/system.slice/db.service/libpod-payload-" ID, "podman/db",
	      HISTORY_CONTAINER);
	put("etc/passwd",
	    "root:x:0:0::/root:/bin/sh\nu:x:1000:1000::/home/u:/bin/sh\n");
	put("home/u/.config/containers/storage.conf",
	    "[storage]\n# graphroot = \"/no\"\ngraphroot=\"/my disk\"\n");
	put("my disk/vfs-containers/volatile-containers.json",
	    "[{\"id\":\"" ID "\",\"names\":[\"once\"]}]");
	named(USER "/user.slice/libpod-" ID ".scope", "user-1000/podman/once",
	      HISTORY_CONTAINER);
}

static void a_container_without_a_name_has_its_id(void **state)
{
	static const char *const texts[] = { "", "{\"Name\":", "[]",
					     "{\"Name\":7}" };
	const char *file = "var/lib/docker/containers/" ID "/config.v2.json";
	char name[PATHMM_PATH_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		put(file, texts[i]);
		assert_false(history_name_of(".", "/docker/" ID, name));
	}
	unlink(file);
	assert_int_equal(mkfifo(file, 0600), 0);
	assert_false(history_name_of(".", "/docker/" ID, name));
	assert_string_equal(name, "docker/0123456789ab");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRATCH_TEST(units_are_named_without_their_slices),
		SCRATCH_TEST(docker_under_both_drivers),
		SCRATCH_TEST(podman_for_root_and_for_a_user),
		SCRATCH_TEST(a_container_without_a_name_has_its_id),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
