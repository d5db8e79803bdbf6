// SPDX-License-Identifier: GPL-2.0
#include "trace.h"

static void put(struct pmm_trace *trace, struct pathmm_trace_record *record)
{
	record->time_ns = trace->time_ns;
	record->shift = trace->shift;
	trace->records[trace->head % PMM_TRACE_RECORDS] = *record;
	/* Pairs with the acquire in pmm_trace_unread(). */
	smp_store_release(&trace->head, trace->head + 1);
}

/* Reports any loss first. Returns whether one more record fits. */
static bool make_room(struct pmm_trace *trace)
{
	/* Pairs with the reader's release. */
	u32 used = trace->head - smp_load_acquire(&trace->tail);
	struct pathmm_trace_record loss = { .type = PATHMM_TRACE_LOST,
					    .index = trace->lost };

	if (used + 2 > PMM_TRACE_RECORDS)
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

static void describe_page(struct pmm_samples *samples, u32 id,
			  struct pathmm_trace_record *record)
{
	struct pmm_page *page = pmm_page(&samples->pages, id);
	struct pmm_file *file;

	record->id = id;
	record->level = page->level;
	if (!pmm_page_is_file(page))
		return;
	file = pmm_files_of_key(&samples->files, page->key);
	record->flags |= PATHMM_TRACE_FILE;
	record->device = file->name.device;
	record->inode = file->name.inode;
	record->index = pmm_key_index(page->key);
}

void pmm_trace_start(struct pmm_trace *trace, struct pmm_trace **link,
		     struct pmm_samples *samples, u32 shift, u64 time_ns)
{
	struct pathmm_trace_record start = { .type = PATHMM_TRACE_START,
					     .id = PATHMM_TRACE_VERSION,
					     .index = PAGE_SIZE };

	init_waitqueue_head(&trace->readers);
	trace->link = link;
	trace->samples = samples;
	trace->shift = shift;
	trace->time_ns = time_ns;
	*link = trace;
	emit(trace, &start);
}

void pmm_trace_access(struct pmm_trace *trace,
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

	if (!trace)
		return;
	describe_page(trace->samples, reference->page, &record);
	emit(trace, &record);
}

void pmm_trace_removal(struct pmm_trace *trace, u32 id, int type)
{
	struct pathmm_trace_record record = { .type = type };

	if (!trace)
		return;
	describe_page(trace->samples, id, &record);
	emit(trace, &record);
}

void pmm_trace_rate(struct pmm_trace *trace, u32 shift)
{
	struct pathmm_trace_record record = { .type = PATHMM_TRACE_RATE };

	if (!trace)
		return;
	trace->shift = shift;
	emit(trace, &record);
}

void pmm_trace_wake(struct pmm_trace *trace)
{
	if (!trace)
		return;
	make_room(trace);
	if (pmm_trace_unread(trace))
		wake_up_interruptible(&trace->readers);
}

void pmm_trace_end(struct pmm_trace *trace)
{
	if (!trace || !trace->link)
		return;
	make_room(trace);
	*trace->link = NULL;
	/* Pairs with the acquire in pmm_trace_has_ended(). */
	smp_store_release(&trace->link, NULL);
	wake_up_interruptible(&trace->readers);
}
