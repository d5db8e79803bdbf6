// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <systemd/sd-bus.h>
#include <unistd.h>

#include "base/numbers.h"
#include "daemon/act/systemd.h"

#define SERVICE "org.freedesktop.systemd1"
#define TIMEOUT_US 10000000

static const char *const properties[NR_KNOBS] = { "MemoryHigh", "MemoryLow" };

/* As systemctl does for root, which works with or without a D-Bus broker. */
static int reload_manager(void)
{
	sd_bus *bus = NULL;
	int err = sd_bus_new(&bus);

	if (err >= 0)
		err = sd_bus_set_address(bus, "unix:path=/run/systemd/private");
	if (err >= 0)
		err = sd_bus_set_method_call_timeout(bus, TIMEOUT_US);
	if (err >= 0)
		err = sd_bus_start(bus);
	if (err >= 0)
		err = sd_bus_call_method(bus, SERVICE,
					 "/org/freedesktop/systemd1",
					 SERVICE ".Manager", "Reload", NULL,
					 NULL, "");
	sd_bus_close_unref(bus);
	return err < 0 ? err : 0;
}

/* A drop-in that was another's gets its value back, under the same section. */
static int rewrite(const char *path, const char *property, uint64_t value)
{
	FILE *file = fopen(path, "r+e");
	char line[256];

	if (!file)
		return -errno;
	while (fgets(line, sizeof(line), file) && *line != '[')
		;
	fseek(file, ftell(file), SEEK_SET);
	if (value == UNLIMITED)
		fprintf(file, "%s=infinity\n", property);
	else
		fprintf(file, "%s=%" PRIu64 "\n", property, value);
	return (fflush(file) | ftruncate(fileno(file), ftell(file)) |
		fclose(file)) ?
		       -EIO :
		       0;
}

static int undo_drop_in(char *path, const struct undo *undo, enum knob knob)
{
	if (undo->knobs[knob].drop_in)
		return rewrite(path, properties[knob], undo->knobs[knob].value);
	if (unlink(path))
		return -errno;
	*strrchr(path, '/') = '\0';
	rmdir(path);
	return 0;
}

int systemd_undo(const struct pathmm_cgroup *cgroup, const struct undo *undo)
{
	static const char *const dirs[] = { "system.control", "transient" };
	const char *unit = strrchr(cgroup->path, '/') + 1;
	char path[PATHMM_PATH_MAX + 64];
	bool found = false;

	/* systemd so escapes names that could be taken for a controller's. */
	unit += *unit == '_';
	for (int knob = 0; knob < NR_KNOBS; knob++) {
		for (size_t i = 0; i < ARRAY_SIZE(dirs); i++) {
			int err;

			snprintf(path, sizeof(path),
				 "/run/systemd/%s/%s.d/50-%s.conf", dirs[i],
				 unit, properties[knob]);
			if (!undo->knobs[knob].saved || access(path, F_OK))
				continue;
			err = undo_drop_in(path, undo, knob);
			if (err)
				return err;
			found = true;
		}
	}
	/* Without it, the unit keeps the limit and shows as changed on disk. */
	return found ? reload_manager() : 0;
}
