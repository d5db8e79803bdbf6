// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <systemd/sd-bus.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "base/numbers.h"
#include "daemon/act/systemd.h"
#include "daemon/act/writer.h"

#define SERVICE "org.freedesktop.systemd1"
#define OBJECT "/org/freedesktop/systemd1"
#define TIMEOUT_US 5000000
#define DROP_IN_MAX 512

static const char *const properties[NR_KNOBS] = { "MemoryHigh", "MemoryLow" };

static const struct kind {
	const char *suffix, *interface;
} kinds[] = {
	{ ".service", SERVICE ".Service" }, { ".scope", SERVICE ".Scope" },
	{ ".slice", SERVICE ".Slice" },	    { ".socket", SERVICE ".Socket" },
	{ ".mount", SERVICE ".Mount" },	    { ".swap", SERVICE ".Swap" },
};

static const char *unit_of(const struct pathmm_cgroup *cgroup)
{
	const char *name = strrchr(cgroup->path, '/') + 1;

	/* systemd so escapes names that could be taken for a controller's. */
	return name + (*name == '_');
}

/* NULL unless the cgroup is placed and named as the system manager's are. */
static const struct kind *kind_of(const struct pathmm_cgroup *cgroup)
{
	const char *suffix = strrchr(unit_of(cgroup), '.');
	const char *root = pathmm_cgroup_root();
	struct statfs fs;

	for (const char *slash = cgroup->path;
	     (slash = strchr(slash + 1, '/'));)
		if (slash - cgroup->path < 6 ||
		    strncmp(slash - 6, ".slice", 6) != 0)
			return NULL;
	if (!suffix || !root || statfs(root, &fs) ||
	    fs.f_type != CGROUP2_SUPER_MAGIC || sd_booted() <= 0)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(suffix, kinds[i].suffix))
			return &kinds[i];
	return NULL;
}

static bool find_drop_in(const struct pathmm_cgroup *cgroup, enum knob knob,
			 char path[DROP_IN_MAX])
{
	static const char *const dirs[] = { "system.control", "transient" };

	if (!kind_of(cgroup))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(dirs); i++) {
		snprintf(path, DROP_IN_MAX, "/run/systemd/%s/%s.d/50-%s.conf",
			 dirs[i], unit_of(cgroup), properties[knob]);
		if (!access(path, F_OK))
			return true;
	}
	return false;
}

bool systemd_has_drop_in(const struct pathmm_cgroup *cgroup, enum knob knob)
{
	char path[DROP_IN_MAX];

	return find_drop_in(cgroup, knob, path);
}

/* As systemctl does for root, which works with or without a D-Bus broker. */
static int connect_to_manager(sd_bus **bus)
{
	int err = sd_bus_new(bus);

	if (err >= 0)
		err = sd_bus_set_address(*bus,
					 "unix:path=/run/systemd/private");
	if (err >= 0)
		err = sd_bus_set_method_call_timeout(*bus, TIMEOUT_US);
	return err < 0 ? err : sd_bus_start(*bus);
}

/* Returns 1 if the unit of the cgroup's name really has this cgroup. */
static int owns(sd_bus *bus, const struct pathmm_cgroup *cgroup,
		const struct kind *kind)
{
	char *object = NULL, *path = NULL;
	int err = sd_bus_path_encode(OBJECT "/unit", unit_of(cgroup), &object);

	if (err >= 0)
		err = sd_bus_get_property_string(bus, SERVICE, object,
						 kind->interface,
						 "ControlGroup", NULL, &path);
	if (err >= 0)
		err = !strcmp(path, cgroup->path);
	free(path);
	free(object);
	return err;
}

#define UNREAD (UNLIMITED - 1)

/*
 * A change of one property makes systemd write all of these, over whatever a
 * container runtime or an administrator had written to the files directly.
 */
static const char *const rewritten[] = { "memory.max",	"memory.swap.max",
					 "memory.min",	"memory.low",
					 "memory.high", "memory.oom.group" };

static void read_rewritten(const struct pathmm_cgroup *cgroup, uint64_t *values)
{
	for (size_t i = 0; i < ARRAY_SIZE(rewritten); i++)
		if (pathmm_cgroup_read_u64(cgroup, rewritten[i], &values[i]))
			values[i] = UNREAD;
}

static void mend_rewritten(const struct pathmm_cgroup *cgroup,
			   const uint64_t *before)
{
	uint64_t after[ARRAY_SIZE(rewritten)];

	read_rewritten(cgroup, after);
	for (size_t i = 0; i < ARRAY_SIZE(rewritten); i++)
		if (after[i] != before[i] && before[i] != UNREAD &&
		    pathmm_cgroup_exists(cgroup))
			cgroup_write_limit(cgroup, rewritten[i], before[i]);
}

static int set_property(const struct pathmm_cgroup *cgroup, enum knob knob,
			uint64_t value, const struct kind *verify)
{
	uint64_t before[ARRAY_SIZE(rewritten)];
	sd_bus *bus = NULL;
	int err = connect_to_manager(&bus);

	if (err >= 0)
		err = verify ? owns(bus, cgroup, verify) : 1;
	if (err > 0) {
		read_rewritten(cgroup, before);
		err = sd_bus_call_method(bus, SERVICE, OBJECT,
					 SERVICE ".Manager",
					 "SetUnitProperties", NULL, NULL,
					 "sba(sv)", unit_of(cgroup), true, 1,
					 properties[knob], "t", value);
		mend_rewritten(cgroup, before);
	}
	sd_bus_close_unref(bus);
	return err < 0 ? err : 0;
}

int systemd_set(const struct pathmm_cgroup *cgroup, enum knob knob,
		uint64_t value)
{
	const struct kind *kind = kind_of(cgroup);

	return kind ? set_property(cgroup, knob, value, kind) : 0;
}

int systemd_restore(const struct pathmm_cgroup *cgroup, enum knob knob,
		    const struct undo *undo)
{
	char path[DROP_IN_MAX];
	int err;

	if (!find_drop_in(cgroup, knob, path))
		return 0;
	err = set_property(cgroup, knob, undo->knobs[knob].value, NULL);
	if (err && err != -ENOENT)
		return err;
	/* Left in place, it would override later edits of the unit's file. */
	if (!undo->knobs[knob].drop_in && !unlink(path)) {
		*strrchr(path, '/') = '\0';
		rmdir(path);
	}
	return 0;
}
