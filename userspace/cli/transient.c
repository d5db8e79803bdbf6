// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <error.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <systemd/sd-bus.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "base/clock.h"
#include "command.h"
#include "transient.h"

#define RETRY_NS (10 * NS_PER_MS)
#define SCOPE_TRIES 2500
#define REMOVE_TRIES 200

static bool succeeded(int err)
{
	if (err)
		library_error();
	return !err;
}

static bool find_own_cgroup(struct pathmm_cgroup *cgroup)
{
	FILE *file = fopen("/proc/self/cgroup", "re");
	char line[PATHMM_PATH_MAX];
	bool found = false;

	while (file && !found && fgets(line, sizeof(line), file)) {
		line[strcspn(line, "\n")] = '\0';
		found = !strncmp(line, "0::", 3) &&
			!pathmm_cgroup_resolve(line + 3, cgroup);
	}
	if (file)
		fclose(file);
	return found;
}

/* systemd owns the hierarchy, and may undo what is not delegated. */
static bool join_scope(struct pathmm_cgroup *scope)
{
	sd_bus *bus = NULL;
	char unit[64];
	int err;

	snprintf(unit, sizeof(unit), "pathmm-%d.scope", getpid());
	if (sd_booted() <= 0 || sd_bus_open_system(&bus) < 0)
		return false;
	err = sd_bus_call_method(bus, "org.freedesktop.systemd1",
				 "/org/freedesktop/systemd1",
				 "org.freedesktop.systemd1.Manager",
				 "StartTransientUnit", NULL, NULL,
				 "ssa(sv)a(sa(sv))", unit, "fail", 4,
				 "Description", "s", "pathmm run",
				 "CollectMode", "s", "inactive-or-failed",
				 "Delegate", "b", 1, "PIDs", "au", 1,
				 (uint32_t)getpid(), 0);
	sd_bus_flush_close_unref(bus);
	for (int i = 0; err >= 0 && i < SCOPE_TRIES; i++) {
		if (find_own_cgroup(scope) &&
		    !strcmp(basename(scope->path), unit))
			return true;
		sleep_ns(RETRY_NS);
	}
	return false;
}

bool transient_find_parent(const char *name, struct pathmm_cgroup *parent)
{
	struct pathmm_cgroup leaf;

	if (!name && join_scope(parent)) {
		/* A cgroup that hands controllers down holds no process. */
		if (!transient_create(parent, "self", &leaf) ||
		    !transient_enter(&leaf))
			return false;
	} else if (!succeeded(pathmm_cgroup_resolve(name ?: "/", parent))) {
		return false;
	}
	if (!pathmm_cgroup_write(parent, "cgroup.subtree_control", "+memory"))
		return true;
	error(0, 0,
	      "%s; give --parent a cgroup that has the memory controller and no processes",
	      name_text(pathmm_error()));
	return false;
}

bool transient_create(const struct pathmm_cgroup *parent, const char *purpose,
		      struct pathmm_cgroup *cgroup)
{
	char dir[PATHMM_PATH_MAX + 64];

	snprintf(dir, sizeof(dir), "%s/pathmm-%s-%d", parent->dir, purpose,
		 getpid());
	/* A killed run with the same process ID may have left one. */
	rmdir(dir);
	if (mkdir(dir, 0755)) {
		error(0, errno, "cannot create the cgroup %s", name_text(dir));
		return false;
	}
	return succeeded(pathmm_cgroup_resolve(dir, cgroup));
}

bool transient_enter(const struct pathmm_cgroup *cgroup)
{
	return succeeded(pathmm_cgroup_write(cgroup, "cgroup.procs", "0"));
}

/* For nftw(), which takes no context: children come before their parent. */
static int empty_and_remove(const char *dir, const struct stat *st, int type,
			    struct FTW *walk)
{
	char path[PATHMM_PATH_MAX + sizeof("/cgroup.procs")], pid[32];
	struct pathmm_cgroup home;
	FILE *file;

	if (type != FTW_DP)
		return 0;
	snprintf(path, sizeof(path), "%s/cgroup.procs", dir);
	file = find_own_cgroup(&home) ? fopen(path, "re") : NULL;
	if (file) {
		while (fgets(pid, sizeof(pid), file))
			pathmm_cgroup_write(&home, "cgroup.procs", pid);
		fclose(file);
	}
	return rmdir(dir) ? errno : 0;
}

void transient_remove(const struct pathmm_cgroup *cgroup)
{
	int code = EBUSY;

	/* Processes may fork, or take a while to exit. */
	for (int i = 0; i < REMOVE_TRIES && code == EBUSY; i++) {
		if (i)
			sleep_ns(RETRY_NS);
		code = nftw(cgroup->dir, empty_and_remove, 8,
			    FTW_DEPTH | FTW_PHYS);
	}
	if (code)
		error(0, code < 0 ? errno : code,
		      "%s is left for you to remove", name_text(cgroup->dir));
}
