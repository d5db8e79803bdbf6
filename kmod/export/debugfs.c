// SPDX-License-Identifier: GPL-2.0
/*
 * debugfs keeps a file from being removed while it is being opened. After
 * that no file here refers to its tracker without a lock, so all can be the
 * "unsafe" kind, and can be read to their end after a detach.
 */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "debugfs.h"
#include "../source/memory.h"
#include "view.h"

static const struct pmm_view *const views[] = {
	&pmm_mrc_view,	     &pmm_mrc_day_view, &pmm_mrc_week_view,
	&pmm_mrc_total_view, &pmm_stat_view,	&pmm_stack_view,
	&pmm_regions_view,   &pmm_dead_view,
};

struct open_view {
	const struct pmm_view *view;
	u64 snapshot[];
};

static struct dentry *root;

static int show_view(struct seq_file *out, void *unused)
{
	struct open_view *open = out->private;

	open->view->show(out, open->snapshot);
	return 0;
}

static const struct pmm_view *view_of(const struct file *file)
{
	for (size_t i = 0; i < ARRAY_SIZE(views); i++)
		if (!strcmp(views[i]->name, file->f_path.dentry->d_name.name))
			return views[i];
	return NULL;
}

static int open_view(struct inode *inode, struct file *file)
{
	const struct pmm_view *view = view_of(file);
	struct open_view *open;
	int err;

	if (!view)
		return -ENOENT;
	open = pmm_alloc(sizeof(*open) + view->snapshot_bytes);
	if (!open)
		return -ENOMEM;
	open->view = view;
	err = mutex_lock_killable(&pmm_lock);
	if (!err) {
		view->take(inode->i_private, open->snapshot);
		mutex_unlock(&pmm_lock);
		err = single_open_size(file, show_view, open, view->text_bytes);
	}
	if (err)
		kvfree(open);
	return err;
}

static int release_view(struct inode *inode, struct file *file)
{
	struct seq_file *out = file->private_data;

	kvfree(out->private);
	return single_release(inode, file);
}

static const struct file_operations view_operations = {
	.owner = THIS_MODULE,
	.open = open_view,
	.read = seq_read,
	.llseek = seq_lseek,
	.release = release_view,
};

static int add_file(struct pmm_tracker *tracker, const char *name,
		    const struct file_operations *operations)
{
	return PTR_ERR_OR_ZERO(debugfs_create_file_unsafe(name, 0400,
							  tracker->directory,
							  tracker, operations));
}

int pmm_debugfs_add(struct pmm_tracker *tracker)
{
	char name[24];
	int err = 0;

	snprintf(name, sizeof(name), "%lu",
		 (unsigned long)cgroup_ino(pmm_cgroup_of(tracker)));
	tracker->directory = debugfs_create_dir(name, root);
	for (size_t i = 0; i < ARRAY_SIZE(views) && !err; i++)
		err = add_file(tracker, views[i]->name, &view_operations);
	return err ? err : add_file(tracker, "trace", &pmm_trace_operations);
}

void pmm_debugfs_remove(struct pmm_tracker *tracker)
{
	debugfs_remove(tracker->directory);
}

void pmm_debugfs_init(void)
{
	/* A failure shows, with its cure, at the first attach. */
	root = debugfs_create_dir("pathmm", NULL);
}

void pmm_debugfs_exit(void)
{
	debugfs_remove(root);
}
