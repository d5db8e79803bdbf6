// SPDX-License-Identifier: GPL-2.0
/* The first pass: how long and how large a trace is, and what its parts are. */
#include <stdio.h>

#include "walk.h"

#define MAX_ROWS 2048
/* Series by row, besides one for each policy. */
#define FIXED_LAYERS 4

/* Where Valgrind loads a position-independent program. */
#define VALGRIND_BASE 0x108000

struct surveyor {
	struct subject *subject;
	struct processes processes;
	struct curve_builder *curves;
	struct distribution floors;
	bool *freed;
	size_t freed_capacity;
};

struct location fault_location(const struct subject *subject,
			       const struct processes *processes,
			       const struct trace_fault *fault)
{
	const struct range *mapping =
		processes_mapping(processes, fault->pid, fault->address);
	u32 page_shift = subject->replay->space.page_shift;
	bool reads_file = (fault->kind & TRACE_FAULT_FILE) &&
			  !(fault->kind & TRACE_FAULT_WRITE);

	/* A write to a private mapping leaves an anonymous copy. */
	if (!mapping || !mapping->inode || !(mapping->shared || reads_file))
		return (struct location){ { .pid = fault->pid },
					  fault->address >> page_shift };
	return (struct location){ { .file = true,
				    .device = mapping->device,
				    .inode = mapping->inode },
				  (fault->address - mapping->start +
				   mapping->offset) >>
					  page_shift };
}

/* A variable that fills most of the page, if there is one. */
static char *variable_at(struct surveyor *surveyor, struct location location,
			 const char *path)
{
	struct subject *subject = surveyor->subject;
	u64 page_bytes = subject->replay->page_bytes;
	u64 address = location.index * page_bytes + page_bytes / 2;
	const struct symbol *symbol;
	const struct image *image;
	char *name, *label;

	if (location.object.file) {
		image = images_find(&subject->images, path,
				    location.object.inode);
		address = image ? image_address(image, address) : 0;
	} else {
		image = processes_image(&surveyor->processes,
					location.object.pid, &address);
	}
	symbol = image ? symbol_at(&image->variables, address) : NULL;
	if (!symbol || symbol->size < page_bytes)
		return NULL;
	name = symbol_name(symbol);
	label = must_format("%s in %s", name, basename(image->path));
	free(name);
	return label;
}

/* @name is that of a named range, a file or a mapping that begins at @start. */
static void add_place(struct surveyor *surveyor, struct location location,
		      enum label_kind kind, const char *name, u64 start)
{
	char *label = NULL;

	if (kind != LABEL_NAMED)
		label = variable_at(surveyor, location, name);
	if (label)
		kind = LABEL_SYMBOL;
	else if (kind == LABEL_MAPPING && (!*name || !strcmp(name, "[anon]")))
		label = must_format("[anon 0x%llx]", start);
	atlas_add(&surveyor->subject->atlas, location, kind, label ?: name);
	free(label);
}

static void add_page(struct surveyor *surveyor, u32 page)
{
	static const enum label_kind kinds[] = {
		[REGION_CLUSTER] = LABEL_CLUSTER,
		[REGION_MAPPING] = LABEL_MAPPING,
		[REGION_FILE] = LABEL_FILE,
		[REGION_NAMED] = LABEL_NAMED,
	};
	const struct space *space = &surveyor->subject->replay->space;
	u32 number = space->table.pages[page].region;
	const struct space_region *region = &space->regions[number];

	add_place(surveyor, location_of(space, page), kinds[region->kind],
		  region->kind == REGION_CLUSTER ?
			  "" :
			  space->table.regions[number].name,
		  region->first << space->page_shift);
}

static void add_fault(struct surveyor *surveyor,
		      const struct trace_fault *fault)
{
	struct subject *subject = surveyor->subject;
	const struct processes *processes = &surveyor->processes;
	struct location location = fault_location(subject, processes, fault);
	const struct range *range;

	subject->real_faults++;
	subject->lost_faults += fault->lost;
	if (from_disk(fault)) {
		subject->disk_faults++;
		subject->disk_ns += fault->latency_ns;
	}
	range = processes_named(processes, fault->pid, fault->address);
	if (range) {
		add_place(surveyor, location, LABEL_NAMED, range->name, 0);
		return;
	}
	range = processes_mapping(processes, fault->pid, fault->address);
	if (range)
		add_place(surveyor, location,
			  location.object.file ? LABEL_FILE : LABEL_MAPPING,
			  range->name, range->start);
	else
		add_place(surveyor, location, LABEL_CLUSTER, "", 0);
}

static void note_usage(struct surveyor *surveyor,
		       const struct trace_usage *usage)
{
	struct subject *subject = surveyor->subject;
	struct trace_usage *peak = &subject->peak_usage;

	if (!subject->nr_usage_events++)
		subject->first_usage = *usage;
	subject->last_usage = *usage;
	if (usage->floor_bytes)
		distribution_add(&surveyor->floors, usage->floor_bytes);
	peak->uncovered_bytes =
		pmm_max(peak->uncovered_bytes, usage->uncovered_bytes);
	peak->unseen_bytes = pmm_max(peak->unseen_bytes, usage->unseen_bytes);
}

static void note_info(struct subject *subject, const struct trace_event *event)
{
	u64 end_ns = pmm_max(subject->replay->end_ns, event->time_ns);

	if (subject->command)
		return;
	subject->command = must_strdup(event->info.command);
	subject->kernel = must_strdup(event->info.kernel);
	subject->realtime_ns = event->info.realtime_ns;
	if (subject->realtime_ns)
		subject->images.newest_ns =
			subject->realtime_ns + end_ns - event->time_ns;
}

/* A page is labelled as late as can be, since names may follow its first use. */
static void note_frees(struct surveyor *surveyor,
		       const struct replay_step *step)
{
	for (size_t i = 0; i < step->count; i++) {
		u32 page = step->refs[i].page;

		RESERVE(surveyor->freed, surveyor->freed_capacity, page + 1UL);
		surveyor->freed[page] = step->refs[i].flags & REF_FREE;
		if (surveyor->freed[page])
			add_page(surveyor, page);
	}
}

static void take_step(void *context, const struct replay_step *step)
{
	const struct trace_event *event = &step->event;
	struct surveyor *surveyor = context;

	curve_builder_add(surveyor->curves, step);
	processes_note(&surveyor->processes, event);
	if (event->type == TRACE_RECORDS)
		note_frees(surveyor, step);
	else if (event->type == TRACE_FAULT)
		add_fault(surveyor, &event->fault);
	else if (event->type == TRACE_USAGE)
		note_usage(surveyor, &event->usage);
	else if (event->type == TRACE_INFO)
		note_info(surveyor->subject, event);
}

static bool find_program(struct subject *subject)
{
	const struct report_request *request = subject->request;
	u64 address = request->program_address;

	if (!request->program)
		return true;
	subject->program = images_find(&subject->images, request->program, 0);
	if (!subject->program)
		return problem_set(
			subject->problem,
			"--program: %s is not an ELF file that can be read",
			request->program);
	if (!subject->program->movable)
		return true;
	if (!address &&
	    trace_format_of(subject->replay->reader) == TRACE_LACKEY)
		address = VALGRIND_BASE;
	subject->program_bias = address - subject->program->start;
	return address ||
	       problem_set(
		       subject->problem,
		       "%s is position-independent; say where it was loaded, as in --program %s@0x555555554000",
		       request->program, request->program);
}

static void conclude(struct surveyor *surveyor)
{
	struct subject *subject = surveyor->subject;
	const struct replay *replay = subject->replay;
	struct timeline *timeline = &subject->timeline;
	u32 layers = FIXED_LAYERS + subject->nr_outcomes;

	subject->references = replay->references;
	subject->footprint = sim_footprint(replay);
	/* Not the greatest: a single late scan would hide the whole curve. */
	subject->floor_bytes = distribution_percentile(&surveyor->floors, 50);
	subject->cut_short = trace_cut_short(replay->reader);
	subject->curve = curve_builder_result(surveyor->curves, CURVE_ALL);
	subject->anon_curve =
		curve_builder_result(surveyor->curves, CURVE_ANON);

	/* A recording may hold plain pages, whose order is their only time. */
	timeline->timed = timeline->length &&
			  (replay->has_records || !replay->references);
	if (!timeline->timed)
		timeline->length = replay->references;
	timeline_cut(timeline, subject->max_slices);

	for (u32 page = 0; page < replay->space.table.count; page++)
		if (page >= surveyor->freed_capacity || !surveyor->freed[page])
			add_page(surveyor, page);
	atlas_finish(&subject->atlas,
		     pmm_max(pmm_min(subject->max_cells / layers /
					     timeline->slices,
				     MAX_ROWS),
			     2 * MAX_REGIONS));
}

bool survey(struct subject *subject)
{
	struct surveyor surveyor = { .subject = subject };
	bool ok;

	subject->shift = subject->replay->shift;
	subject->atlas.shift = subject->shift;
	subject->images.root = subject->request->root;
	if (!find_program(subject))
		return false;
	surveyor.processes = subject_processes(subject);
	surveyor.curves = curve_builder_create(CURVE_LRU, subject->shift);
	ok = sim_pass(&subject->request->sim, subject->replay, "surveying",
		      take_step, &surveyor);
	if (ok)
		conclude(&surveyor);
	curve_builder_destroy(surveyor.curves);
	processes_destroy(&surveyor.processes);
	distribution_destroy(&surveyor.floors);
	free(surveyor.freed);
	return ok;
}
