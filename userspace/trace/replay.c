// SPDX-License-Identifier: GPL-2.0
#include "replay.h"

#include <stdio.h>

static void survey_time(struct replay *replay, u64 time_ns)
{
	if (time_ns && (!replay->start_ns || time_ns < replay->start_ns))
		replay->start_ns = time_ns;
	replay->end_ns = pmm_max(replay->end_ns, time_ns);
}

static bool is_named(const char *path, const char *name)
{
	const char *last = strrchr(path, '/');

	return !strcmp(path, name) || (*path && !strcmp(path + 1, name)) ||
	       (last && !strcmp(last + 1, name));
}

static void survey_cgroup(struct replay *replay,
			  const struct trace_event *event, const char *wanted)
{
	if (replay->nr_cgroups == REPLAY_MAX_CGROUPS)
		return;
	RESERVE(replay->cgroups, replay->cgroup_capacity,
		replay->nr_cgroups + 1);
	replay->cgroups[replay->nr_cgroups++] =
		(struct replay_cgroup){ event->cgroup,
					must_strdup(event->group.path) };
	if (wanted && !replay->cgroup && is_named(event->group.path, wanted))
		replay->cgroup = event->cgroup;
	if (!wanted || replay->cgroup == event->cgroup)
		replay->cgroup_path =
			replay->cgroups[replay->nr_cgroups - 1].path;
}

static void survey_records(struct replay *replay,
			   const struct trace_records *records)
{
	replay->has_records = true;
	for (size_t i = 0; i < records->count; i++) {
		const struct pathmm_trace_record *record = &records->items[i];

		survey_time(replay, record->time_ns);
		if (record->type == PATHMM_TRACE_LOST)
			replay->lost += record->index;
		if (record->type != PATHMM_TRACE_ACCESS)
			continue;
		replay->surveyed += 1ULL << record->shift;
		for (u32 shift = 0; shift < record->shift; shift++)
			replay->coarse_until[shift] = replay->surveyed;
	}
}

static void choose_rate(struct replay *replay, bool may_skip)
{
	u64 dispensable = may_skip ? replay->surveyed / 4 : 0;

	while (replay->coarse_until[replay->shift] > dispensable)
		replay->shift++;
}

/* A recording must be read through to learn its coarsest rate. */
static bool survey(struct replay *replay, const char *wanted)
{
	struct trace_event event;
	int status;

	while ((status = trace_read(replay->reader, &event)) > 0) {
		survey_time(replay, event.time_ns);
		if (event.type == TRACE_CGROUP)
			survey_cgroup(replay, &event, wanted);
		if (wanted && event.cgroup != replay->cgroup)
			continue;
		if (event.type == TRACE_RECORDS)
			survey_records(replay, &event.records);
		if (event.type == TRACE_USAGE)
			replay->floor_bytes = pmm_max(replay->floor_bytes,
						      event.usage.floor_bytes);
	}
	replay->page_bytes = trace_page_bytes(replay->reader);
	return !status && trace_rewind(replay->reader);
}

static bool no_such_cgroup(const struct replay *replay, const char *wanted,
			   struct problem *problem)
{
	char names[300] = "";

	for (size_t i = 0; i < replay->nr_cgroups; i++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names),
			 " %s", replay->cgroups[i].path);
	return problem_set(problem, "the trace has no cgroup \"%s\"; it has%s",
			   wanted, *names ? names : " none");
}

struct replay *replay_open(const char *path,
			   const struct replay_options *options,
			   struct problem *problem)
{
	struct trace_reader *reader =
		trace_open(path, &options->trace, problem);
	struct replay *replay;
	bool ok;

	if (!reader)
		return NULL;
	replay = must_alloc(1, sizeof(*replay));
	replay->reader = reader;
	replay->shift = options->shift;
	replay->page_bytes = trace_page_bytes(reader);
	ok = trace_format_of(reader) != TRACE_RECORDING ||
	     survey(replay, options->cgroup);
	if (ok && options->cgroup && !replay->cgroup)
		ok = no_such_cgroup(replay, options->cgroup, problem);
	choose_rate(replay, options->skip_coarse_start);
	space_init(&replay->space, replay->shift, replay->page_bytes);
	if (ok)
		return replay;
	replay_close(replay);
	return NULL;
}

void replay_close(struct replay *replay)
{
	if (!replay)
		return;
	for (size_t i = 0; i < replay->nr_cgroups; i++)
		free(replay->cgroups[i].path);
	free(replay->cgroups);
	space_destroy(&replay->space);
	trace_close(replay->reader);
	free(replay);
}

bool replay_each_cgroup(const char *path, struct replay_options how,
			const char *const *wanted, size_t nr_wanted,
			bool (*take)(void *context, struct replay *part,
				     const struct replay *whole),
			void *context, struct problem *problem)
{
	struct replay *whole, *part;
	bool ok;

	how.trace.rewindable = true;
	how.cgroup = nr_wanted == 1 ? wanted[0] : NULL;
	whole = replay_open(path, &how, problem);
	if (!whole || whole->cgroup || (!nr_wanted && whole->nr_cgroups < 2))
		return whole && take(context, whole, whole);
	ok = !trace_is_pipe(whole->reader) ||
	     problem_set(
		     problem,
		     "a recording of several cgroups cannot come from a pipe; give its file, or one --cgroup");
	for (size_t i = 0; ok && i < (nr_wanted ?: whole->nr_cgroups); i++) {
		how.cgroup = nr_wanted ? wanted[i] : whole->cgroups[i].path;
		part = replay_open(path, &how, problem);
		ok = part && take(context, part, whole);
	}
	replay_close(whole);
	return ok;
}

bool replay_rewind(struct replay *replay)
{
	space_destroy(&replay->space);
	space_init(&replay->space, replay->shift, replay->page_bytes);
	replay->references = 0;
	replay->skipped = 0;
	return trace_rewind(replay->reader);
}

static size_t translate_records(struct replay *replay,
				const struct trace_event *event)
{
	size_t count = 0;

	for (size_t i = 0; i < event->records.count; i++) {
		const struct pathmm_trace_record *record =
			&event->records.items[i];

		if (record->type == PATHMM_TRACE_ACCESS) {
			u64 weight = 1ULL << record->shift;

			if (replay->skipped <
			    replay->coarse_until[replay->shift]) {
				replay->skipped += weight;
				continue;
			}
			replay->references += weight;
		}
		if (space_record(&replay->space, event->cgroup, record,
				 &replay->refs[count]))
			replay->records[count++] = record;
	}
	return count;
}

int replay_next(struct replay *replay, struct replay_step *step)
{
	const struct trace_event *event = &step->event;
	int status;

	space_recycle(&replay->space);
	do {
		status = trace_read(replay->reader, &step->event);
		if (status <= 0)
			return status;
	} while (replay->cgroup && event->cgroup &&
		 event->cgroup != replay->cgroup);

	step->refs = replay->refs;
	step->records = NULL;
	step->count = 0;
	if (event->type == TRACE_PAGES) {
		replay->references += event->pages.count;
		step->count = space_pages(&replay->space, &event->pages,
					  replay->refs);
	} else if (event->type == TRACE_RECORDS) {
		step->count = translate_records(replay, event);
		step->records = replay->records;
	} else {
		space_note(&replay->space, event);
	}
	return 1;
}
