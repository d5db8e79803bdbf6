// SPDX-License-Identifier: GPL-2.0
#include <linux/fadvise.h>
#include <linux/uio.h>

#include "../core/sample.h"
#include "file_calls.h"

/* Bytes from @start on. With @uncached, the call keeps no page that it brings in. */
struct access {
	struct address_space *mapping;
	loff_t start;
	size_t length;
	enum pmm_file_action action;
	bool uncached;
	const struct file *file;
};

static void queue(struct pmm_source *source, const struct pmm_file_event *event)
{
	if (pmm_file_log_add(&source->file_log, event))
		pmm_alarms.wake();
}

/* Whether the page is cached only because this reader's last readaheads have fetched it. */
static bool was_read_ahead(const struct file *file, u64 index)
{
	u64 start = file ? READ_ONCE(file->f_ra.start) : 0;
	u64 pages = file ? READ_ONCE(file->f_ra.size) : 0;

	return index + pages >= start && index < start + pages;
}

/* By what the cache has of the first sample. Returns false if it does not count. */
static bool classify(struct pmm_source *source, const struct access *access,
		     struct pmm_file_event *event)
{
	struct folio *folio = pmm_cached_folio(access->mapping, event->first);
	bool counts = !access->uncached;

	event->mark.class = source->options->count_streams ? PMM_CACHE_PAGE :
							     PMM_STREAM_PAGE;
	if (pmm_is_shmem(access->mapping->host))
		event->mark.class = PMM_SHMEM_PAGE;
	/* A page that is not cached is about to be charged to the caller. */
	if (folio) {
		if (pmm_samples_is_foreign(&source->samples, folio))
			event->loan = pmm_loan_of(&source->samples,
						  access->mapping,
						  access->file &&
							  access->file->f_mode &
								  FMODE_WRITE);
		counts = !(event->loan.borrowed &&
			   source->samples.skip_foreign) &&
			 !(access->uncached && folio_test_dropbehind(folio));
		if (!was_read_ahead(access->file, event->first))
			event->mark.origin = PMM_PERHAPS_OLD;
		folio_put(folio);
	} else if (access->action == PMM_FILE_READ &&
		   xa_is_value(
			   xa_load(&access->mapping->i_pages, event->first))) {
		/*
		 * Eviction leaves a shadow entry, or a swap entry. Even without
		 * a past it may be ours, from before this page was sampled.
		 */
		event->mark.origin = event->mark.class == PMM_SHMEM_PAGE ||
						     !source->samples.has_past ?
					     PMM_PERHAPS_OLD :
					     PMM_EVICTED;
	}
	return counts;
}

static void log_access(struct pmm_source *source, const struct access *access)
{
	struct inode *inode = access->mapping->host;
	u32 shift = READ_ONCE(source->samples.shift);
	struct pmm_file_event event;
	loff_t start = access->start, end;

	if (!in_task() || READ_ONCE(source->paused) || start < 0 ||
	    start > LLONG_MAX - MAX_RW_COUNT || IS_DAX(inode))
		return;
	end = start + min_t(size_t, access->length, MAX_RW_COUNT);
	if (access->action == PMM_FILE_READ)
		end = min(end, i_size_read(inode));
	if (end <= start)
		return;

	event.file = pmm_name_file(inode);
	event.last = (end - 1) >> PAGE_SHIFT;
	event.first = start >> PAGE_SHIFT;
	event.loan = (struct pmm_loan){};
	event.mark = (struct pmm_mark){};
	if (!pmm_sample_within(event.file.hash, &event.first, event.last,
			       shift) ||
	    (event.first == event.last &&
	     pmm_file_log_repeats(&source->file_log, event.file.hash,
				  event.first)) ||
	    !classify(source, access, &event))
		return;
	if (access->action == PMM_FILE_WRITE && !pmm_is_shmem(inode))
		pmm_file_log_dirty(&source->file_log,
				   (((event.last - event.first) >> shift) + 1)
					   << shift);
	event.pid = task_tgid_nr(current);
	event.tid = task_pid_nr(current);
	event.action = access->action;
	queue(source, &event);
}

static struct access access_of(struct ftrace_regs *regs,
			       enum pmm_file_action action)
{
	struct kiocb *request = (void *)pmm_argument(regs, 0);

	return (struct access){
		.mapping = request->ki_filp->f_mapping,
		.start = request->ki_pos,
		.length = iov_iter_count((void *)pmm_argument(regs, 1)),
		.action = action,
		.uncached = request->ki_flags & PMM_IOCB_DONTCACHE,
		.file = request->ki_filp,
	};
}

void pmm_on_read(struct pmm_source *source, struct ftrace_regs *regs)
{
	struct access access = access_of(regs, PMM_FILE_READ);

	log_access(source, &access);
}

/* Every file system checks a write here, whatever it does next. */
void pmm_on_write(struct pmm_source *source, struct ftrace_regs *regs)
{
	struct kiocb *request = (void *)pmm_argument(regs, 0);
	struct access access = access_of(regs, PMM_FILE_WRITE);

	/* A tmpfs has nowhere else to put it. */
	if (request->ki_flags & IOCB_DIRECT &&
	    !pmm_is_shmem(access.mapping->host))
		return;
	if (request->ki_flags & IOCB_APPEND)
		access.start = i_size_read(access.mapping->host);
	log_access(source, &access);
}

void pmm_on_splice(struct pmm_source *source, struct ftrace_regs *regs)
{
	struct file *file = (void *)pmm_argument(regs, 0);
	struct access access = { .mapping = file->f_mapping,
				 .file = file,
				 .start = *(loff_t *)pmm_argument(regs, 1),
				 .length = pmm_argument(regs, 3) };

	log_access(source, &access);
}

/* ext4 keeps its directories and inodes in the cache of the device. */
void pmm_on_metadata(struct pmm_source *source, struct ftrace_regs *regs)
{
	u32 size = pmm_argument(regs, 2);
	struct access access = {
		.mapping = pmm_bdev_mapping((void *)pmm_argument(regs, 0)),
		.start = pmm_argument(regs, 1) * size,
		.length = size,
	};

	log_access(source, &access);
}

/* The whole pages among bytes @start to @end, both included. False if none. */
static bool cover(struct pmm_file_event *event, struct inode *inode, u64 start,
		  u64 end)
{
	if (!in_task() || !inode || !S_ISREG(inode->i_mode) ||
	    end < PAGE_SIZE - 1)
		return false;
	event->first = DIV_ROUND_UP(start, PAGE_SIZE);
	event->last = (end - (PAGE_SIZE - 1)) >> PAGE_SHIFT;
	event->file = pmm_name_file(inode);
	return event->first <= event->last;
}

/* Only the program's own advice: a pager's is an eviction like any other. */
void pmm_on_advice(struct pmm_source *source, struct ftrace_regs *regs)
{
	struct pmm_file_event event = { .action = PMM_FILE_DISCARD };
	struct file *file = (void *)pmm_argument(regs, 0);
	loff_t start = pmm_argument(regs, 1), length = pmm_argument(regs, 2);
	struct inode *inode = file->f_mapping->host;

	if ((int)pmm_argument(regs, 3) == POSIX_FADV_DONTNEED && start >= 0 &&
	    length >= 0 && !pmm_is_shmem(inode) &&
	    cover(&event, inode, start,
		  length ? (u64)start + length - 1 : U64_MAX))
		queue(source, &event);
}

/* Anyone may be the caller. */
static void log_truncation(struct pmm_source *own, struct inode *inode,
			   u64 start, u64 end)
{
	struct pmm_file_event event = { .action = PMM_FILE_TRUNCATE };
	struct pmm_file *file;

	/* The inode only leaves the cache: its pages are evicted, not freed. */
	if (!cover(&event, inode, start, end) ||
	    (inode->i_nlink && !atomic_read(&inode->i_count)))
		return;
	/* The caller's own source may not have heard of the file yet. */
	if (own && pmm_file_log_pending(&own->file_log))
		queue(own, &event);
	else
		own = NULL;
	hlist_for_each_entry_rcu(file, pmm_files_bucket(event.file.hash),
				 by_name)
	{
		struct pmm_source *source = container_of(file->owner,
							 struct pmm_source,
							 samples.files);

		if (file->name.hash == event.file.hash && source != own)
			queue(source, &event);
	}
}

void pmm_on_truncate(struct pmm_source *source, struct ftrace_regs *regs)
{
	struct address_space *mapping = (void *)pmm_argument(regs, 0);

	log_truncation(source, mapping->host, pmm_argument(regs, 1),
		       pmm_argument(regs, 2));
}

void pmm_on_shmem_truncate(struct pmm_source *source, struct ftrace_regs *regs)
{
	log_truncation(source, (void *)pmm_argument(regs, 0),
		       pmm_argument(regs, 1), pmm_argument(regs, 2));
}
