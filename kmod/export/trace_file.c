// SPDX-License-Identifier: GPL-2.0
/* The file "trace". */
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "../source/memory.h"
#include "../track/sampler.h"
#include "../track/turn.h"
#include "view.h"

/**
 * struct reader - an open file
 * @lock: orders threads that share it; nothing is taken under it but what a
 *	page fault takes
 * @trace: the ring
 */
struct reader {
	struct mutex lock; /* See above. */
	struct pmm_trace trace;
};

static int trace_open(struct inode *inode, struct file *file)
{
	struct reader *reader = pmm_alloc(sizeof(*reader));
	struct pmm_tracker *tracker = inode->i_private;
	struct pmm_fast *fast = &tracker->fast;
	bool busy;

	if (!reader)
		return -ENOMEM;
	mutex_init(&reader->lock);
	mutex_lock(&pmm_lock);
	busy = fast->trace;
	if (!busy) {
		pmm_trace_start(&reader->trace, &fast->trace, fast->samples,
				fast->stack.shift, ktime_get_ns());
		/* The next round is planned without rests. */
		if (tracker->estimator.schedule.bursting)
			pmm_turn_end_round(tracker);
	}
	mutex_unlock(&pmm_lock);
	if (busy) {
		kvfree(reader);
		return -EBUSY;
	}
	pmm_sampler_wake();
	file->private_data = reader;
	return stream_open(inode, file);
}

static ssize_t copy_out(struct pmm_trace *trace, char __user *buffer,
			size_t length)
{
	u32 first = trace->tail % PMM_TRACE_RECORDS;
	size_t count = min(pmm_trace_unread(trace), PMM_TRACE_RECORDS - first);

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
	struct reader *reader = file->private_data;
	struct pmm_trace *trace = &reader->trace;

	if (length < sizeof(*trace->records))
		return -EINVAL;
	for (;;) {
		bool ended = pmm_trace_has_ended(trace);
		ssize_t copied;

		if (mutex_lock_interruptible(&reader->lock))
			return -ERESTARTSYS;
		copied = copy_out(trace, buffer, length);
		mutex_unlock(&reader->lock);
		if (copied || ended)
			return copied;
		if (file->f_flags & O_NONBLOCK)
			return -EAGAIN;
		if (wait_event_interruptible(trace->readers,
					     pmm_trace_unread(trace) ||
						     pmm_trace_has_ended(trace)))
			return -ERESTARTSYS;
	}
}

static __poll_t trace_poll(struct file *file, poll_table *table)
{
	struct reader *reader = file->private_data;
	struct pmm_trace *trace = &reader->trace;

	poll_wait(file, &trace->readers, table);
	if (pmm_trace_has_ended(trace))
		return EPOLLIN | EPOLLRDNORM | EPOLLHUP;
	return pmm_trace_unread(trace) ? EPOLLIN | EPOLLRDNORM : 0;
}

static int trace_release(struct inode *inode, struct file *file)
{
	struct reader *reader = file->private_data;

	mutex_lock(&pmm_lock);
	pmm_trace_end(&reader->trace);
	mutex_unlock(&pmm_lock);
	kvfree(reader);
	return 0;
}

const struct file_operations pmm_trace_operations = {
	.owner = THIS_MODULE,
	.open = trace_open,
	.read = trace_read,
	.poll = trace_poll,
	.release = trace_release,
};
