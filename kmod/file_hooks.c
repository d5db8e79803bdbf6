// SPDX-License-Identifier: GPL-2.0
/*
 * read() and write() reach the page cache without any page table. Each hook
 * runs once a call, not once a page, and does a constant amount of work.
 */
#include <linux/kprobes.h>
#include <linux/magic.h>
#include <linux/uio.h>

#include "hooks.h"
#include "tracker.h"

#define argument(regs, n) regs_get_kernel_argument(regs, n)

static bool is_foreign(struct pmm_tracker *tracker,
		       struct address_space *mapping, pgoff_t index)
{
	struct folio *folio;
	bool foreign;

	if (tracker->options.count_foreign)
		return false;
	/* A page that is not cached is about to be charged to the caller. */
	folio = pmm_cached_folio(mapping, index);
	if (!folio)
		return false;
	foreign = pmm_tracker_skips(tracker, folio);
	folio_put(folio);
	return foreign;
}

static void log_access(struct pmm_tracker *tracker, struct file *file,
		       loff_t start, size_t length, enum pmm_file_action action)
{
	struct inode *inode = file->f_mapping->host;
	struct pmm_file_event event;
	loff_t end;

	if (start < 0 || start > LLONG_MAX - MAX_RW_COUNT || IS_DAX(inode))
		return;
	end = start + min_t(size_t, length, MAX_RW_COUNT);
	if (action == PMM_FILE_READ)
		end = min(end, i_size_read(inode));
	if (end <= start)
		return;

	event.file = pmm_name_file(inode);
	event.last = (end - 1) >> PAGE_SHIFT;
	event.first = start >> PAGE_SHIFT;
	if (!pmm_sample_within(event.file.hash, &event.first, event.last,
			       READ_ONCE(tracker->probe_shift)) ||
	    is_foreign(tracker, file->f_mapping, event.first))
		return;
	event.pid = task_tgid_nr(current);
	event.tid = task_pid_nr(current);
	event.action = action;
	event.to_disk = inode->i_sb->s_magic != TMPFS_MAGIC;
	pmm_file_log_add(&tracker->file_log, &event);
}

static void on_access(struct file *file, loff_t start, size_t length,
		      enum pmm_file_action action)
{
	struct pmm_tracker *tracker;

	if (!in_task())
		return;
	rcu_read_lock();
	tracker = pmm_tracker_of(current);
	if (tracker && READ_ONCE(tracker->state) != PMM_PAUSED)
		log_access(tracker, file, start, length, action);
	rcu_read_unlock();
}

/* f(struct kiocb *, struct iov_iter *, ...) */
static int on_read(struct kprobe *probe, struct pt_regs *regs)
{
	struct kiocb *request = (void *)argument(regs, 0);
	struct iov_iter *buffer = (void *)argument(regs, 1);

	on_access(request->ki_filp, request->ki_pos, iov_iter_count(buffer),
		  PMM_FILE_READ);
	return 0;
}

/* Likewise. Every file system checks a write here, whatever it does next. */
static int on_write(struct kprobe *probe, struct pt_regs *regs)
{
	struct kiocb *request = (void *)argument(regs, 0);
	struct iov_iter *buffer = (void *)argument(regs, 1);
	struct file *file = request->ki_filp;
	loff_t start = request->ki_pos;

	if (request->ki_flags & IOCB_DIRECT)
		return 0;
	if (request->ki_flags & IOCB_APPEND)
		start = i_size_read(file->f_mapping->host);
	on_access(file, start, iov_iter_count(buffer), PMM_FILE_WRITE);
	return 0;
}

/* f(struct file *, loff_t *position, struct pipe_inode_info *, size_t, ...) */
static int on_splice(struct kprobe *probe, struct pt_regs *regs)
{
	on_access((void *)argument(regs, 0), *(loff_t *)argument(regs, 1),
		  argument(regs, 3), PMM_FILE_READ);
	return 0;
}

/* Bytes @start to @end, both included, are gone. Anyone may be the caller. */
static void log_truncation(struct inode *inode, u64 start, u64 end)
{
	struct pmm_file_event event = { .action = PMM_FILE_TRUNCATE };
	struct pmm_tracker *tracker, *own;

	if (!in_task() || !inode || !S_ISREG(inode->i_mode))
		return;
	/* The inode only leaves the cache: its pages are evicted, not freed. */
	if (inode->i_nlink && !atomic_read(&inode->i_count))
		return;
	/* A page that is cut in part stays. */
	if (end < PAGE_SIZE - 1)
		return;
	event.first = DIV_ROUND_UP(start, PAGE_SIZE);
	event.last = (end - (PAGE_SIZE - 1)) >> PAGE_SHIFT;
	if (event.first > event.last)
		return;
	event.file = pmm_name_file(inode);

	rcu_read_lock();
	own = pmm_tracker_of(current);
	/* The caller's own tracker may not have heard of the file yet. */
	list_for_each_entry_rcu(tracker, &pmm_trackers, link)
		if ((tracker == own &&
		     !kfifo_is_empty(&tracker->file_log.events)) ||
		    pmm_files_find(&tracker->files, event.file.hash))
			pmm_file_log_add(&tracker->file_log, &event);
	rcu_read_unlock();
}

/* f(struct address_space *, loff_t start, loff_t end) */
static int on_truncate(struct kprobe *probe, struct pt_regs *regs)
{
	struct address_space *mapping = (void *)argument(regs, 0);

	log_truncation(mapping->host, argument(regs, 1), argument(regs, 2));
	return 0;
}

/* f(struct inode *, loff_t start, loff_t end, ...) */
static int on_shmem_truncate(struct kprobe *probe, struct pt_regs *regs)
{
	log_truncation((void *)argument(regs, 0), argument(regs, 1),
		       argument(regs, 2));
	return 0;
}

static const struct hook {
	const char *function;
	kprobe_pre_handler_t handler;
	bool present;
} hooks[] = {
	{ "filemap_read", on_read, true },
	{ "generic_write_checks", on_write, true },
	{ "truncate_inode_pages_range", on_truncate, true },
	{ "filemap_splice_read", on_splice, PMM_SPLICE_READS_DIRECTLY },
	{ "shmem_file_read_iter", on_read, IS_ENABLED(CONFIG_TMPFS) },
	{ "shmem_file_splice_read", on_splice,
	  IS_ENABLED(CONFIG_TMPFS) && PMM_SPLICE_READS_DIRECTLY },
	{ "shmem_undo_range", on_shmem_truncate, IS_ENABLED(CONFIG_SHMEM) },
};

/* All under the control lock. */
static struct kprobe probes[ARRAY_SIZE(hooks)];
static struct kprobe *placed[ARRAY_SIZE(hooks)];
static int nr_placed;

int pmm_file_hooks_start(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(hooks); i++) {
		int err;

		if (!hooks[i].present)
			continue;
		probes[i] = (struct kprobe){ .symbol_name = hooks[i].function,
					     .pre_handler = hooks[i].handler };
		err = register_kprobe(&probes[i]);
		if (err) {
			pr_err("pathmm: cannot probe %s: error %d\n",
			       hooks[i].function, err);
			pmm_file_hooks_stop();
			return err;
		}
		placed[nr_placed++] = &probes[i];
	}
	return 0;
}

void pmm_file_hooks_stop(void)
{
	unregister_kprobes(placed, nr_placed);
	nr_placed = 0;
}
