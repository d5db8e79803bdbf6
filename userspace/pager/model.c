// SPDX-License-Identifier: GPL-2.0
#include "model.h"

#include <unistd.h>

#include "trace/maps.h"

/*
 * The sampled page may be the first of its run to be used. So a run is paged
 * out only after a later scan, and after so many uses of other runs.
 */
#define GRACE_USES 4
#define MIN_WINDOW 8
#define MAX_RUNS (1U << 20)
#define MAX_REGIONS (1U << 16)

/**
 * struct run - what the pager knows of a page of the model
 * @address: of the run's first page in process @pid, or 0
 * @pid: the last process that used it
 * @used: model.clock at its last use
 * @told: the same, of the last use that the policy heard of
 * @scan_ns: the scan that saw its last use
 * @doomed: it is in model.doomed
 * @dropped: it was paged out, and the kernel will not count its refault
 */
struct run {
	u64 address;
	u32 pid;
	u64 used;
	u64 told;
	u64 scan_ns;
	bool doomed;
	bool dropped;
};

static u32 shift_of(const struct model *model)
{
	return model->space.table.shift;
}

static u32 frames_for(const struct model *model, u64 pages)
{
	return pmm_max(pmm_min(pages >> shift_of(model), MAX_RUNS), 1);
}

static void doom(void *context, u32 page)
{
	struct model *model = context;

	if (model->runs[page].doomed)
		return;
	model->runs[page].doomed = true;
	RESERVE(model->doomed, model->doomed_capacity, model->nr_doomed + 1);
	model->doomed[model->nr_doomed++] = page;
}

static void note_mapping(void *context, struct trace_event *event)
{
	space_note(&((struct model *)context)->space, event);
}

static void replay_hints(struct model *model, const struct hint_book *book)
{
	struct trace_event event = { .type = TRACE_PHASE,
				     .phase.name = book->phase };

	if (*book->phase)
		model_hint(model, &event);
	event.type = TRACE_REGION;
	for (size_t i = 0; i < book->nr_regions; i++) {
		const struct named_region *region = &book->regions[i];

		event.region =
			(struct trace_region){ region->pid, region->start,
					       region->end, region->name, "" };
		model_hint(model, &event);
	}
}

struct model *model_create(const char *policy, const struct hint_book *book,
			   u32 shift, u64 pages, struct problem *problem)
{
	struct model *model = must_alloc(1, sizeof(*model));

	space_init(&model->space, shift, getpagesize());
	model->maps = maps_watch_create(note_mapping, model);
	model->lru = cache_create("lru", &model->space.table,
				  frames_for(model, pages), problem);
	model->policy =
		cache_create_by_region(policy, book->policies,
				       book->nr_policies, &model->space.table,
				       model->lru->view.frames, problem);
	if (!model->policy) {
		model_destroy(model);
		return NULL;
	}
	replay_hints(model, book);
	return model;
}

void model_destroy(struct model *model)
{
	if (!model)
		return;
	cache_destroy(model->policy);
	cache_destroy(model->lru);
	maps_watch_destroy(model->maps);
	space_destroy(&model->space);
	keymap_clear(&model->fault_ids);
	free(model->runs);
	free(model->doomed);
	free(model);
}

void model_hint(struct model *model, const struct trace_event *event)
{
	space_note(&model->space, event);
	if (event->type == TRACE_PHASE)
		cache_set_phase(model->policy, event->phase.name);
}

static bool told_lately(const struct model *model, u32 page)
{
	u32 window = pmm_max(model->lru->view.frames / 16, MIN_WINDOW);

	return model->runs[page].told &&
	       model->clock - model->runs[page].told < window;
}

static void tell_policy(struct model *model, struct page_ref ref, bool fault)
{
	double weight = cache_knows(model->lru, ref.page) ?
				(double)(1ULL << shift_of(model)) :
				0;

	if (!cache_reference(model->lru, ref.page, ref.flags))
		model->tally.lru += weight;
	if (fault)
		cache_drop(model->policy, ref.page);
	if (!cache_reference(model->policy, ref.page, ref.flags)) {
		model->tally.policy += weight;
		model->scan_loads += model->active;
	}
	model->burst = pmm_max(model->burst, model->scan_loads);
	model->runs[ref.page].told = ++model->clock;
}

static void forget(struct model *model, u32 page)
{
	cache_free(model->lru, page);
	cache_free(model->policy, page);
	model->runs[page] = (struct run){ .doomed = model->runs[page].doomed };
	space_recycle(&model->space);
}

static void note_use(struct model *model, u32 page,
		     const struct pathmm_trace_record *record)
{
	u64 within = record->index & ((1ULL << shift_of(model)) - 1);
	struct run *run = &model->runs[page];

	if (record->time_ns != model->scan_ns)
		model->scan_loads = 0;
	model->scan_ns = record->time_ns;
	run->scan_ns = record->time_ns;
	run->used = model->clock;
	run->pid = record->pid;
	run->address = excess(record->address, within * getpagesize());
	if (run->dropped)
		model->tally.real += (double)(1ULL << shift_of(model));
	run->dropped = false;
}

static void take(struct model *model, const struct pathmm_trace_record *record,
		 bool fault)
{
	struct page_ref ref;

	if (record->type == PATHMM_TRACE_ACCESS)
		maps_watch_cover(model->maps, record->pid, record->address,
				 record->time_ns);
	if (!space_record(&model->space, 0, record, &ref))
		return;
	RESERVE(model->runs, model->run_capacity, model->space.table.count);
	if (ref.flags & REF_FREE) {
		forget(model, ref.page);
		return;
	}
	note_use(model, ref.page, record);
	/* One visit can span several scans, and must not pass for reuse. */
	if (!told_lately(model, ref.page))
		tell_policy(model, ref, fault);
	if (model->active && !cache_holds(model->policy, ref.page))
		doom(model, ref.page);
}

void model_record(struct model *model, const struct pathmm_trace_record *record)
{
	take(model, record, false);
}

void model_fault(struct model *model, const struct fault_event *fault)
{
	struct pathmm_trace_record record = {
		.type = PATHMM_TRACE_ACCESS,
		.time_ns = fault->time_ns,
		.address = fault->address & -(u64)getpagesize(),
		.index = fault->address / getpagesize(),
		.pid = fault->pid,
		.flags = fault->kind & FAULT_WRITE ? PATHMM_TRACE_DIRTY : 0,
		.level = shift_of(model),
	};
	u64 run = record.index >> shift_of(model);

	record.id = keymap_number(&model->fault_ids, fault->pid, run);
	take(model, &record, true);
}

void model_resize(struct model *model, u64 room, u64 kept)
{
	cache_resize(model->lru, frames_for(model, room));
	cache_resize(model->policy, frames_for(model, kept));
}

void model_activate(struct model *model)
{
	model->active = true;
	model->policy->evicted = doom;
	model->policy->context = model;
	for (u32 page = 0; page < model->space.table.count; page++)
		if (cache_knows(model->lru, page) &&
		    !cache_holds(model->policy, page))
			doom(model, page);
}

/* A run may overhang its mapping, and what lies beyond may be hot. */
static void clip(const struct model *model, u32 page,
		 struct pathmm_extent *victim)
{
	const struct space *space = &model->space;
	const struct space_region *region =
		&space->regions[space->table.pages[page].region];
	u64 start =
		pmm_max(victim->address, region->first << space->page_shift);
	u64 end = pmm_min(victim->address + victim->length,
			  region->end << space->page_shift);

	if (start < end) {
		victim->address = start;
		victim->length = end - start;
	}
}

static struct pathmm_extent locate(const struct model *model, u32 page)
{
	const struct pathmm_page *at = &model->space.table.pages[page];
	const struct space_object *object = &model->space.objects[at->object];
	u32 shift = shift_of(model), bits = shift + model->space.page_shift;
	struct pathmm_extent victim = { .pid = model->runs[page].pid,
					.address = model->runs[page].address,
					.length = 1ULL << bits };

	if (object->file) {
		victim.device = object->device;
		victim.inode = object->inode;
		victim.offset = at->index >> shift << bits;
	} else {
		clip(model, page, &victim);
	}
	return victim;
}

void model_reap(struct model *model, u64 batch,
		void (*page_out)(void *context,
				 const struct pathmm_extent *victim),
		void *context)
{
	size_t left = 0;

	if (model->nr_doomed << shift_of(model) < batch)
		return;
	for (size_t i = 0; i < model->nr_doomed; i++) {
		u32 page = model->doomed[i];
		struct run *run = &model->runs[page];
		struct pathmm_extent victim;

		if (!cache_knows(model->lru, page) ||
		    cache_holds(model->policy, page)) {
			run->doomed = false;
		} else if (run->scan_ns == model->scan_ns ||
			   model->clock - run->used <= GRACE_USES) {
			model->doomed[left++] = page;
		} else {
			victim = locate(model, page);
			page_out(context, &victim);
			run->dropped = !victim.address;
			run->doomed = false;
		}
	}
	model->nr_doomed = left;
}

bool model_is_bloated(const struct model *model)
{
	return model->space.table.count > MAX_RUNS ||
	       model->space.table.nr_regions > MAX_REGIONS;
}
