// SPDX-License-Identifier: GPL-2.0
#include <linux/kobject.h>
#include <linux/slab.h>

#include "../track/budget.h"
#include "control.h"
#include "sysfs.h"

static struct kobject *directory;
/* Points at constant text, so it needs no lock. */
static const char *last_error = "";

static ssize_t refuse(int err, const char *complaint)
{
	WRITE_ONCE(last_error, complaint);
	pr_info_ratelimited("pathmm: %s\n", complaint);
	return err;
}

static ssize_t run_command(enum pmm_command command, const char *text,
			   size_t length)
{
	struct pmm_options options;
	const char *complaint, *path;
	int err = -EINVAL;
	char *line;

	/* sysfs cuts a longer write to this length. */
	if (length >= PMM_MAX_LINE)
		return refuse(-E2BIG,
			      "the line is too long; keep it under 4096 bytes");
	line = kmemdup_nul(text, length, GFP_KERNEL);
	if (!line)
		return refuse(-ENOMEM,
			      "the kernel is out of memory; try again");
	complaint = pmm_parse_line(line, length,
				   command == PMM_ATTACH ? &options : NULL,
				   &path);
	if (!complaint)
		err = pmm_control(command, path, &options, &complaint);
	kfree(line);
	return err ? refuse(err, complaint) : (ssize_t)length;
}

struct command_attribute {
	struct kobj_attribute attribute;
	enum pmm_command command;
};

static ssize_t command_store(struct kobject *kobject,
			     struct kobj_attribute *attribute, const char *text,
			     size_t length)
{
	struct command_attribute *file =
		container_of(attribute, struct command_attribute, attribute);

	return run_command(file->command, text, length);
}

static ssize_t budget_ppm_show(struct kobject *kobject,
			       struct kobj_attribute *attribute, char *text)
{
	return sysfs_emit(text, "%u\n", READ_ONCE(pmm_budget_ppm));
}

static ssize_t budget_ppm_store(struct kobject *kobject,
				struct kobj_attribute *attribute,
				const char *text, size_t length)
{
	unsigned int ppm;

	if (kstrtouint(text, 10, &ppm) || ppm < PMM_MIN_BUDGET_PPM ||
	    ppm > PMM_PPM)
		return refuse(-EINVAL,
			      "budget_ppm takes a number from 100 to 1000000");
	WRITE_ONCE(pmm_budget_ppm, ppm);
	return (ssize_t)length;
}

static ssize_t last_error_show(struct kobject *kobject,
			       struct kobj_attribute *attribute, char *text)
{
	return sysfs_emit(text, "%s\n", READ_ONCE(last_error));
}

static struct command_attribute commands[] = {
	{ __ATTR(attach, 0200, NULL, command_store), PMM_ATTACH },
	{ __ATTR(detach, 0200, NULL, command_store), PMM_DETACH },
	{ __ATTR(pause, 0200, NULL, command_store), PMM_PAUSE },
	{ __ATTR(resume, 0200, NULL, command_store), PMM_RESUME },
};

static struct kobj_attribute budget_attribute = __ATTR_RW(budget_ppm);
static struct kobj_attribute error_attribute = __ATTR_RO(last_error);

static struct attribute *attributes[] = {
	&commands[PMM_ATTACH].attribute.attr,
	&commands[PMM_DETACH].attribute.attr,
	&commands[PMM_PAUSE].attribute.attr,
	&commands[PMM_RESUME].attribute.attr,
	&budget_attribute.attr,
	&error_attribute.attr,
	NULL,
};

static const struct attribute_group group = { .attrs = attributes };

int pmm_sysfs_init(void)
{
	int err;

	directory = kobject_create_and_add("pathmm", kernel_kobj);
	if (!directory)
		return -ENOMEM;
	err = sysfs_create_group(directory, &group);
	if (err)
		kobject_put(directory);
	return err;
}

void pmm_sysfs_exit(void)
{
	/* Waits for the writes in progress. */
	sysfs_remove_group(directory, &group);
	kobject_put(directory);
}
