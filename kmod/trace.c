// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "memory.h"
#include "trace.h"

#define RECORDS 65536

/**
 * struct pmm_trace - a ring with one writer and one reader; the file owns it
 * @tracker: NULL once it has gone; set under pmm_lock
 * @read_lock: orders threads that share the file; nothing is taken under it
 *	but what a page fault takes
 * @readers: wait for @head to move
 * @head: records written; moved under pmm_lock
 * @tail: records read; moved under @read_lock
 * @lost: records dropped and not yet reported; under pmm_lock
 * @records: the ring
 */
struct pmm_trace {
	struct pmm_tracker *tracker;
	struct mutex read_lock; /* See above. */
	wait_queue_head_t readers;
	u32 head;
	u32 tail;
	u64 lost;
	struct pathmm_trace_record records[RECORDS];
};

static void put(struct pmm_trace *trace, struct pathmm_trace_record *record)
{
	record->time_ns = trace->tracker->pace.scanned_ns;
	record->shift = trace->tracker->stack.shift;
	trace->records[trace->head % RECORDS] = *record;
	/* Pairs with the acquire in unread(). */
	smp_store_release(&trace->head, trace->head + 1);
}

/* Reports any loss first. Returns whether one more record fits. */
static bool make_room(struct pmm_trace *trace)
{
	/* Pairs with the release in copy_out(). */
	u32 used = trace->head - smp_load_acquire(&trace->tail);
	struct pathmm_trace_record loss = { .type = PATHMM_TRACE_LOST,
					    .index = trace->lost };

	if (used + 2 > RECORDS)
		return false;
	if (trace->lost)
		put(trace, &loss);
	trace->lost = 0;
	return true;
}

static void emit(struct pmm_trace *trace, struct pathmm_trace_record *record)
{
	if (make_room(trace))
		put(trace, record);
	else
		trace->lost++;
}

static void describe_page(struct pmm_tracker *tracker, u32 id,
			  struct pathmm_trace_record *record)
{
	struct pmm_page *page = pmm_page(&tracker->pages, id);
	struct pmm_file *file;

	record->id = id;
	record->level = page->level;
	if (!pmm_page_is_file(page))
		return;
	file = pmm_files_of_key(&tracker->files, page->key);
	record->flags |= PATHMM_TRACE_FILE;
	record->device = file->name.device;
	record->inode = file->name.inode;
	record->index = pmm_key_index(page->key);
}

void pmm_trace_access(struct pmm_tracker *tracker,
		      const struct pmm_reference *reference, bool first)
{
	struct pathmm_trace_record record = {
		.type = PATHMM_TRACE_ACCESS,
		.address = reference->address,
		.index = reference->index,
		.pid = reference->pid,
		.tid = reference->tid,
		.flags = reference->flags | (first ? PATHMM_TRACE_FIRST : 0),
	};

	describe_page(tracker, reference->page, &record);
	emit(tracker->trace, &record);
}

void pmm_trace_removal(struct pmm_tracker *tracker, u32 id, int type)
{
	struct pathmm_trace_record record = { .type = type };

	if (!tracker->trace)
		return;
	describe_page(tracker, id, &record);
	emit(tracker->trace, &record);
}

void pmm_trace_rate(struct pmm_tracker *tracker)
{
	struct pathmm_trace_record record = { .type = PATHMM_TRACE_RATE };

	if (tracker->trace)
		emit(tracker->trace, &record);
}

static u32 unread(struct pmm_trace *trace)
{
	/* Pairs with the release in put(). */
	return smp_load_acquire(&trace->head) - READ_ONCE(trace->tail);
}

void pmm_trace_wake(struct pmm_tracker *tracker)
{
	if (!tracker->trace)
		return;
	make_room(tracker->trace);
	if (unread(tracker->trace))
		wake_up_interruptible(&tracker->trace->readers);
}

void pmm_trace_end(struct pmm_tracker *tracker)
{
	struct pmm_trace *trace = tracker->trace;

	if (!trace)
		return;
	make_room(trace);
	tracker->trace = NULL;
	/* Pairs with the acquire in has_ended(). */
	smp_store_release(&trace->tracker, NULL);
	wake_up_interruptible(&trace->readers);
}

static bool has_ended(struct pmm_trace *trace)
{
	/* Whoever sees the end also sees the last records. */
	return !smp_load_acquire(&trace->tracker);
}

static int trace_open(struct inode *inode, struct file *file)
{
	struct pathmm_trace_record start = { .type = PATHMM_TRACE_START,
					     .id = PATHMM_TRACE_VERSION,
					     .index = PAGE_SIZE };
	struct pmm_trace *trace = pmm_alloc(sizeof(*trace));
	struct pmm_tracker *tracker = inode->i_private;
	bool busy;

	if (!trace)
		return -ENOMEM;
	trace->tracker = tracker;
	mutex_init(&trace->read_lock);
	init_waitqueue_head(&trace->readers);

	mutex_lock(&pmm_lock);
	busy = tracker->trace;
	if (!busy) {
		tracker->trace = trace;
		emit(trace, &start);
	}
	mutex_unlock(&pmm_lock);
	if (busy) {
		kvfree(trace);
		return -EBUSY;
	}
	file->private_data = trace;
	return stream_open(inode, file);
}

static ssize_t copy_out(struct pmm_trace *trace, char __user *buffer,
			size_t length)
{
	u32 first = trace->tail % RECORDS;
	size_t count = min(unread(trace), RECORDS - first);

	count = min(count, length / sizeof(*trace->records));
	length = count * sizeof(*trace->records);
	if (copy_to_user(buffer, &trace->records[first], length))
		return -EFAULT;
	/* Pairs with the acquire in make_room(). */
	smp_store_release(&trace->tail, trace->tail + count);
	return (ssize_t)length;
}

static ssize_t trace_read(struct file *file, char __user *buffer, size_t length,
			  loff_t *position)
{
	struct pmm_trace *trace = file->private_data;

	if (length < sizeof(*trace->records))
		return -EINVAL;
	for (;;) {
		bool ended = has_ended(trace);
		ssize_t copied;

		if (mutex_lock_interruptible(&trace->read_lock))
			return -ERESTARTSYS;
		copied = copy_out(trace, buffer, length);
		mutex_unlock(&trace->read_lock);
		if (copied || ended)
			return copied;
		if (file->f_flags & O_NONBLOCK)
			return -EAGAIN;
		if (wait_event_interruptible(trace->readers,
					     unread(trace) || has_ended(trace)))
			return -ERESTARTSYS;
	}
}

static __poll_t trace_poll(struct file *file, poll_table *table)
{
	struct pmm_trace *trace = file->private_data;

	poll_wait(file, &trace->readers, table);
	if (has_ended(trace))
		return EPOLLIN | EPOLLRDNORM | EPOLLHUP;
	return unread(trace) ? EPOLLIN | EPOLLRDNORM : 0;
}

static int trace_release(struct inode *inode, struct file *file)
{
	struct pmm_trace *trace = file->private_data;

	mutex_lock(&pmm_lock);
	if (trace->tracker)
		trace->tracker->trace = NULL;
	mutex_unlock(&pmm_lock);
	kvfree(trace);
	return 0;
}

const struct file_operations pmm_trace_operations = {
	.owner = THIS_MODULE,
	.open = trace_open,
	.read = trace_read,
	.poll = trace_poll,
	.release = trace_release,
};
