// SPDX-License-Identifier: GPL-2.0
/* What a trace itself tells, slice by slice. Nothing is sampled further. */
#include "walk.h"

struct observation {
	struct subject *subject;
	struct processes processes;
	struct curve_builder *curves;
};

static void take_references(void *context, u32 slice,
			    const struct replay_step *step,
			    const struct spot *spots)
{
	struct observation *observation = context;
	u64 *rows = series_at(&observation->subject->accesses, slice);

	curve_builder_add(observation->curves, step);
	for (size_t i = 0; i < step->count; i++)
		if (spots[i].place != NOWHERE &&
		    !(step->refs[i].flags & REF_FREE))
			rows[spots[i].row]++;
}

static void count_curve(struct observation *observation, u32 slice,
			enum curve_part part, struct series *series)
{
	const struct subject *subject = observation->subject;
	struct miss_curve curve =
		curve_builder_result(observation->curves, part);
	u64 beyond = 0;

	series_reach(series, slice, subject->nr_sizes, curve.cold);
	for (u32 i = subject->nr_sizes; i--;) {
		u64 misses = miss_curve_at(&curve, subject->sizes[i]);

		series_reach(series, slice, i, misses - beyond);
		beyond = misses;
	}
	free(curve.points);
}

static void leave_slice(void *context, u32 slice)
{
	struct observation *observation = context;

	count_curve(observation, slice, CURVE_ANON,
		    &observation->subject->anon);
	count_curve(observation, slice, CURVE_FILE,
		    &observation->subject->file);
}

static void note_fault(struct observation *observation, u32 slice,
		       const struct trace_fault *fault)
{
	struct subject *subject = observation->subject;
	struct series *series = from_disk(fault) ? &subject->disk :
						   &subject->minor;
	u32 place = atlas_find(&subject->atlas,
			       fault_location(subject, &observation->processes,
					      fault));

	if (place == NOWHERE || !subject->real_faults)
		return;
	series_at(series, slice)[subject->atlas.places[place].row]++;
	functions_count(&subject->functions, &observation->processes, fault,
			from_disk(fault), slice);
}

static void note_phase(struct subject *subject, u64 time, const char *name)
{
	u32 count = subject->nr_phases;

	if (count && !strcmp(subject->phases[count - 1].name, name))
		return;
	if (count == MAX_PHASES)
		subject->more_phases = true;
	else
		subject->phases[subject->nr_phases++] =
			(struct phase){ time, must_strdup(name) };
}

/* The first sample stays, and the last of each slice. */
static void note_usage(struct subject *subject, u64 time,
		       const struct trace_usage *usage)
{
	const struct timeline *timeline = &subject->timeline;
	u32 count = subject->nr_usage;

	if (count && time < subject->usage[count - 1].time)
		return;
	if (count < 2 ||
	    timeline_slice(timeline, time) >
		    timeline_slice(timeline, subject->usage[count - 1].time))
		subject->nr_usage++;
	subject->usage[subject->nr_usage - 1] =
		(struct usage_sample){ time, *usage };
}

static void note_event(void *context, u64 time, const struct replay_step *step)
{
	struct observation *observation = context;
	struct subject *subject = observation->subject;
	const struct trace_event *event = &step->event;

	processes_note(&observation->processes, event);
	if (event->type == TRACE_FAULT)
		note_fault(observation,
			   timeline_slice(&subject->timeline, time),
			   &event->fault);
	else if (event->type == TRACE_PHASE)
		note_phase(subject, time, event->phase.name);
	else if (event->type == TRACE_USAGE)
		note_usage(subject, time, &event->usage);
}

bool observe(struct subject *subject)
{
	u32 slices = subject->timeline.slices, rows = subject->atlas.nr_rows;
	struct observation observation = {
		.subject = subject,
		.processes = subject_processes(subject),
		.curves = curve_builder_create(CURVE_LRU, subject->shift),
	};
	bool ok;

	series_init(&subject->accesses, slices, rows, subject->shift);
	series_init(&subject->anon, slices, subject->nr_sizes + 1, 0);
	series_init(&subject->file, slices, subject->nr_sizes + 1, 0);
	if (subject->real_faults) {
		series_init(&subject->disk, slices, rows, 0);
		series_init(&subject->minor, slices, rows, 0);
	}
	subject->functions.slices = slices;
	subject->usage = must_alloc(slices + 1, sizeof(*subject->usage));

	ok = walk_rewind(subject, subject->shift) &&
	     walk(subject,
		  &(struct walk){ "observing", take_references, note_event,
				  leave_slice, &observation });
	functions_finish(&subject->functions);
	curve_builder_destroy(observation.curves);
	processes_destroy(&observation.processes);
	return ok;
}
