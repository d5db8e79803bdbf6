// SPDX-License-Identifier: GPL-2.0
/* pathmm doctor: names each missing prerequisite and its cure. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "command.h"
#include "view/view.h"

#define OLDEST_KERNEL "6.1"

enum verdict {
	ADVISED,
	REQUIRED
};

static bool missing;
static struct utsname machine;

/* @cure is shown unless @met. Returns @met. */
static bool check(bool met, enum verdict verdict, const char *what,
		  const char *cure)
{
	const char *failed = verdict == REQUIRED ? "MISSING " :
						   "warning lacks ";

	printf("%s%s\n", met ? "ok      " : failed, name_text(what));
	if (!met)
		printf("%10s%s\n", "", name_text(cure));
	missing |= !met && verdict == REQUIRED;
	return met;
}

/* Whether a line of @dir/@name holds @text. */
static bool holds(const char *dir, const char *name, const char *text)
{
	char path[2 * PATHMM_PATH_MAX], *line = NULL;
	bool found = false;
	size_t size = 0;
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	file = fopen(path, "re");
	if (!file)
		return false;
	while (!found && getline(&line, &size, file) > 0)
		found = strstr(line, text);
	free(line);
	fclose(file);
	return found;
}

static bool exists(const char *pattern)
{
	glob_t matches;
	bool found = !glob(pattern, GLOB_BRACE | GLOB_NOSORT, NULL, &matches);

	globfree(&matches);
	return found;
}

static void check_machine(void)
{
	check(strverscmp(machine.release, OLDEST_KERNEL) >= 0, REQUIRED,
	      "Linux " OLDEST_KERNEL " or later", "boot a newer kernel");
	check(!strcmp(machine.machine, "x86_64") ||
		      !strcmp(machine.machine, "aarch64"),
	      REQUIRED, "an x86-64 or arm64 processor",
	      "the module has no other ports; \"pathmm sim\" works anywhere");
	check(!geteuid(), REQUIRED, "root",
	      "only root can attach cgroups and read curves; use sudo");
}

static void check_cgroups(void)
{
	const char *root = pathmm_cgroup_root();

	if (!check(root, REQUIRED, "cgroup v2", pathmm_error()))
		return;
	if (!check(holds(root, "cgroup.controllers", "memory"), REQUIRED,
		   "the memory controller in cgroup v2",
		   "boot with cgroup_no_v1=memory and without cgroup_disable=memory; the kernel needs CONFIG_MEMCG"))
		return;
	check(holds(root, "cgroup.subtree_control", "memory"), REQUIRED,
	      "the memory controller, enabled below the root",
	      "write +memory to the root's cgroup.subtree_control");
}

/* What could keep a module that is not loaded from loading. */
static void check_loadable(void)
{
	char dir[sizeof("/lib/modules/") + sizeof(machine.release)];

	snprintf(dir, sizeof(dir), "/lib/modules/%s", machine.release);
	if (!check(holds(dir, "modules.dep", "/pathmm.ko"), ADVISED,
		   "pathmm.ko, installed for this kernel",
		   "build it with \"make -C /lib/modules/$(uname -r)/build M=$PWD modules\""))
		check(holds(dir, "build/Makefile", ""), ADVISED,
		      "this kernel's headers, to build it",
		      "run \"apt-get install linux-headers-$(uname -r)\"");
	check(!holds("/proc/sys/kernel", "modules_disabled", "1"), REQUIRED,
	      "permission to load modules",
	      "kernel.modules_disabled is set; load pathmm at boot, before it is");
	check(!holds("/sys/module/module/parameters", "sig_enforce", "Y") &&
		      !holds("/sys/kernel/security", "lockdown", "[integ") &&
		      !holds("/sys/kernel/security", "lockdown", "[confid"),
	      ADVISED, "permission to load unsigned modules",
	      "sign pathmm.ko, and enrol the key with \"mokutil --import\"");
}

static void check_module(void)
{
	bool loaded = !access(pathmm_sysfs_dir(), F_OK);
	bool readable = !pathmm_check_module();

	if (check(loaded, REQUIRED, "the pathmm module", pathmm_error())) {
		check(readable, REQUIRED, "its files in debugfs",
		      pathmm_error());
		return;
	}
	check_loadable();
	check(holds("/proc", "mounts", " debugfs "), REQUIRED, "debugfs",
	      "run \"mount -t debugfs none /sys/kernel/debug\"");
}

static void check_extras(void)
{
	if (check(pathmm_swap_of(NULL) != PATHMM_NO_SWAP_DEVICE, ADVISED,
		  "swap",
		  "without it, no limit can shrink anonymous memory; add a swap file or zram"))
		check(pathmm_swap_of(NULL) == PATHMM_SWAPS, ADVISED,
		      "a swappiness above 0",
		      "at 0, a cgroup's limit swaps nothing out; raise vm.swappiness");
	check(!holds("/sys/module/damon_stat/parameters", "enabled", "Y"),
	      ADVISED, "accessed bits that DAMON leaves alone",
	      "it hides touches of huge pages and large folios, so sizes may be too small; write N to /sys/module/damon_stat/parameters/enabled");
	check(exists("/sys/bus/event_source/devices/{cpu,cpu_core,armv[89]_*}"),
	      ADVISED, "hardware performance counters",
	      "pathmm works without them, by a timer; in a virtual machine, enable its PMU");
	check(holds("/proc/pressure", "memory", "some"), ADVISED,
	      "pressure figures (PSI), for pathmmd",
	      "boot with psi=1; the kernel needs CONFIG_PSI");
	check(exists("/sys/kernel/btf/vmlinux"), ADVISED,
	      "kernel type information (BTF), for \"pathmm pager\"",
	      "the kernel needs CONFIG_DEBUG_INFO_BTF");
}

static void check_cgroup(const char *name)
{
	struct pathmm_cgroup cgroup;
	struct view view;
	const char *note;
	int err;

	printf("\n%s:\n", name_text(name));
	err = pathmm_cgroup_resolve(name, &cgroup);
	if (!check(!err, REQUIRED, "the cgroup", pathmm_error()))
		return;
	check(holds(cgroup.dir, "cgroup.controllers", "memory"), REQUIRED,
	      "its memory controller",
	      "write +memory to cgroup.subtree_control in each ancestor, or set MemoryAccounting=yes on its systemd unit");
	if (pathmm_swap_of(NULL) != PATHMM_NO_SWAP_DEVICE)
		check(pathmm_swap_of(&cgroup) != PATHMM_SWAP_FORBIDDEN, ADVISED,
		      "permission to swap",
		      "memory.swap.max is 0 here or in an ancestor; raise it to let anonymous memory shrink");
	err = view_read(&view, &cgroup, PATHMM_WINDOW, 0);
	if (!check(!err, ADVISED, "a curve", pathmm_error()))
		return;
	for (size_t i = 0; (note = view_note(&view, &i));)
		check(false, ADVISED, "a curve to rely on", note);
	view_free(&view);
}

static int doctor_main(int argc, char **argv)
{
	static const struct argp argp = {
		.args_doc = "[CGROUP...]",
		.doc = "Checks what pathmm needs of this machine, and of each CGROUP. Changes nothing. Exits with 1 if something required is missing.",
	};
	int first;

	argp_parse(&argp, argc, argv, 0, &first, NULL);
	uname(&machine);
	check_machine();
	check_cgroups();
	check_module();
	check_extras();
	for (int i = first; i < argc; i++)
		check_cgroup(argv[i]);
	puts(missing ?
		     "\nMend what is MISSING, as the line below it says, and run this again." :
		     "\nNothing required is missing. A warning costs at most a feature.");
	return missing;
}

DEFINE_COMMAND(doctor, doctor_main,
	       "check that this machine has what pathmm needs")
