// SPDX-License-Identifier: GPL-2.0
/* Talking to the module: control in sysfs, data in debugfs. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "internal.h"

/* In a container the directory is a mount point, and so is always there. */
static int check_loaded(void)
{
	char path[PATHMM_PATH_MAX];
	int err = libpathmm_join(path, pathmm_sysfs_dir(), "attach");

	if (err)
		return err;
	if (access(path, F_OK) && errno == ENOENT)
		return libpathmm_fail(
			ENODEV,
			"the pathmm module is not loaded; run \"modprobe pathmm\" or \"insmod pathmm.ko\"");
	return 0;
}

int pathmm_check_module(void)
{
	const char *dir = pathmm_debugfs_dir();
	int err = check_loaded();

	if (err || !faccessat(AT_FDCWD, dir, R_OK | X_OK, AT_EACCESS))
		return err;
	if (errno != ENOENT)
		return libpathmm_fail_errno("read", dir);
	return libpathmm_fail(
		ENODEV,
		"debugfs is not mounted; run \"mount -t debugfs none /sys/kernel/debug\"");
}

/* The module leaves cause and cure of a refused write in last_error. */
static int explain_refusal(int code, const char *verb, const char *name)
{
	char path[PATHMM_PATH_MAX], text[512];

	if (libpathmm_join(path, pathmm_sysfs_dir(), "last_error") ||
	    libpathmm_read_text(path, text, sizeof(text)) || !text[0])
		snprintf(text, sizeof(text), "%s", strerror(code));
	return libpathmm_fail(code, "cannot %s %s: %s", verb, name, text);
}

/* In a container, the module finds no path outside the cgroup namespace. */
static int write_by_directory(int fd, const char *verb,
			      const struct pathmm_cgroup *cgroup,
			      const char *options)
{
	int dir = open(cgroup->dir, O_PATH | O_CLOEXEC), err = 0;

	if (dir < 0)
		return -ENOENT;
	if (dprintf(fd, "%s /proc/self/fd/%d\n", options, dir) < 0)
		err = errno == ENOENT ?
			      -ENOENT :
			      explain_refusal(errno, verb, cgroup->path);
	close(dir);
	return err;
}

static int control(const char *verb, const struct pathmm_cgroup *cgroup,
		   const char *options)
{
	char path[PATHMM_PATH_MAX], line[PATHMM_PATH_MAX];
	int err, fd, length;

	length = snprintf(line, sizeof(line), "%s%s%s\n", options,
			  *options ? " " : "", cgroup->path);
	if (length >= (int)sizeof(line))
		return libpathmm_fail(E2BIG,
				      "options and path must be under %zu bytes",
				      sizeof(line) - 1);
	err = check_loaded() ?: libpathmm_join(path, pathmm_sysfs_dir(), verb);
	if (err)
		return err;
	fd = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
	if (fd < 0)
		return libpathmm_fail_errno("open", path);
	if (write(fd, line, length) < 0)
		err = explain_refusal(errno, verb, cgroup->path);
	if (err == -ENOENT)
		err = write_by_directory(fd, verb, cgroup, options);
	close(fd);
	return err;
}

int pathmm_attach(const struct pathmm_cgroup *cgroup, const char *options)
{
	/* A slash would begin the path, and so name another cgroup. */
	if (options && strpbrk(options, "/\n"))
		return libpathmm_fail(
			EINVAL,
			"options are KEY=VALUE words, as in \"mode=full epochs=4\"");
	return control("attach", cgroup, options ?: "");
}

int pathmm_detach(const struct pathmm_cgroup *cgroup)
{
	return control("detach", cgroup, "");
}

int pathmm_pause(const struct pathmm_cgroup *cgroup)
{
	return control("pause", cgroup, "");
}

int pathmm_resume(const struct pathmm_cgroup *cgroup)
{
	return control("resume", cgroup, "");
}

int pathmm_open(const struct pathmm_cgroup *cgroup, const char *file, int flags)
{
	char id[24], dir[PATHMM_PATH_MAX], path[PATHMM_PATH_MAX];
	int fd, err;

	snprintf(id, sizeof(id), "%" PRIu64, cgroup->id);
	err = libpathmm_join(dir, pathmm_debugfs_dir(), id) ?:
		      libpathmm_join(path, dir, file);
	if (err)
		return err;
	fd = open(path, O_RDONLY | O_CLOEXEC | flags);
	if (fd >= 0)
		return fd;
	err = libpathmm_fail_errno("open", path);
	if (err != -ENOENT || !access(dir, F_OK))
		return err;
	err = pathmm_check_module();
	if (err)
		return err;
	return libpathmm_fail(ENOENT,
			      "%s is not attached; run \"pathmm attach %s\"",
			      cgroup->path, cgroup->path);
}

int libpathmm_fopen(const struct pathmm_cgroup *cgroup, const char *name,
		    FILE **file)
{
	int fd = pathmm_open(cgroup, name, 0);

	if (fd < 0)
		return fd;
	*file = fdopen(fd, "r");
	if (*file)
		return 0;
	close(fd);
	return libpathmm_fail(ENOMEM, "out of memory");
}

/* Fails for a cgroup that is gone, or that is outside our namespace. */
static bool identify(const char *entry, struct pathmm_cgroup *cgroup)
{
	struct pathmm_stat *stat;
	const char *path;
	uint64_t id;
	bool found;

	if (!libpathmm_parse_u64(entry, &id))
		return false;
	cgroup->id = id;
	cgroup->path[0] = '\0';
	if (pathmm_stat_read(cgroup, &stat))
		return false;
	path = pathmm_stat_text(stat, "path");
	found = path && !pathmm_cgroup_resolve(path, cgroup) &&
		cgroup->id == id;
	pathmm_stat_free(stat);
	return found;
}

static int compare_paths(const void *a, const void *b)
{
	return strcmp(((const struct pathmm_cgroup *)a)->path,
		      ((const struct pathmm_cgroup *)b)->path);
}

int pathmm_list(struct pathmm_cgroup **cgroups, size_t *count)
{
	int err = pathmm_check_module(), entry_count;
	struct dirent **entries;

	if (err)
		return err;
	entry_count = scandir(pathmm_debugfs_dir(), &entries, NULL, NULL);
	if (entry_count < 0)
		return libpathmm_fail_errno("list", pathmm_debugfs_dir());
	*count = 0;
	*cgroups = calloc(entry_count + 1, sizeof(**cgroups));
	for (int i = 0; i < entry_count; i++) {
		if (*cgroups && identify(entries[i]->d_name, *cgroups + *count))
			++*count;
		free(entries[i]);
	}
	free(entries);
	if (!*cgroups)
		return libpathmm_fail(ENOMEM, "out of memory");
	qsort(*cgroups, *count, sizeof(**cgroups), compare_paths);
	return 0;
}
