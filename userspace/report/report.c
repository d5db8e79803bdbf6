// SPDX-License-Identifier: GPL-2.0
/* Finds the subjects in the traces, and takes each through the stages. */
#include <strings.h>
#include <sys/stat.h>

#include "page.h"

/*
 * The subjects share these. A cell takes at most about two bytes of the file,
 * which bounds its size whatever the length of the traces.
 */
#define MAX_CELLS 1500000
#define MAX_TOTAL_SLICES 800
#define MAX_SLICES 200

struct job {
	const struct report_request *request;
	struct problem *problem;
	const char *policies[MAX_POLICIES];
	u32 nr_policies;
	struct subject *subjects;
	u32 nr_subjects;
};

static bool add_policy(struct job *job, const char *name)
{
	struct page_table table;
	struct cache *cache;

	for (u32 i = 0; i < job->nr_policies; i++)
		if (!strcasecmp(job->policies[i], name))
			return true;
	if (job->nr_policies == MAX_POLICIES)
		return problem_set(
			job->problem,
			"a page has room for %d policies besides lru and opt",
			MAX_POLICIES - 2);
	job->policies[job->nr_policies++] = name;
	page_table_init(&table, 0);
	cache = cache_create(name, &table, 1, job->problem);
	cache_destroy(cache);
	page_table_destroy(&table);
	return cache;
}

static bool choose_policies(struct job *job)
{
	/* Among equals the first is recommended: the pager's best come first. */
	static const struct word_list usual = {
		{ "region", "dead", "lirs", "arc", "mru" }, 5
	};
	const struct word_list *names = &job->request->sim.policies;
	bool ok = add_policy(job, "lru");

	names = names->count ? names : &usual;
	for (size_t i = 0; ok && i < names->count; i++)
		ok = add_policy(job, names->items[i]);
	return ok && add_policy(job, "opt");
}

static struct replay *open_trace(struct job *job, u32 trace, const char *cgroup)
{
	struct replay_options how = job->request->sim.replay;

	how.trace.rewindable = true;
	how.cgroup = cgroup;
	return replay_open(job->request->sim.traces.items[trace], &how,
			   job->problem);
}

/* Takes @replay, which may be NULL. @whole has all the cgroups of its trace. */
static bool add_subject(struct job *job, u32 trace, struct replay *replay,
			const struct replay *whole)
{
	struct subject *subject = &job->subjects[job->nr_subjects];

	if (replay && job->nr_subjects == MAX_SUBJECTS) {
		replay_close(replay);
		return problem_set(
			job->problem,
			"a page has room for %d traces or cgroups; choose some with --cgroup",
			MAX_SUBJECTS);
	}
	if (!replay)
		return false;
	job->nr_subjects++;
	subject->request = job->request;
	subject->problem = job->problem;
	subject->path = job->request->sim.traces.items[trace];
	subject->trace = trace;
	subject->replay = replay;
	subject->timeline.start = whole->start_ns;
	subject->timeline.length = whole->end_ns - whole->start_ns;
	for (size_t i = 0; i < replay->nr_cgroups; i++)
		if (!replay->cgroup || replay->cgroups[i].id == replay->cgroup)
			subject->cgroup = replay->cgroups[i].path;
	for (u32 i = 0; i < job->nr_policies; i++)
		subject->outcomes[subject->nr_outcomes++].name =
			job->policies[i];
	return true;
}

static bool add_cgroups(struct job *job, u32 trace, const struct replay *whole)
{
	const struct word_list *wanted = &job->request->cgroups;
	size_t count = wanted->count ?: whole->nr_cgroups;

	if (trace_is_pipe(whole->reader))
		return problem_set(
			job->problem,
			"a recording of several cgroups cannot come from a pipe; give its file, or one --cgroup");
	for (size_t i = 0; i < count; i++) {
		const char *name = wanted->count ? wanted->items[i] :
						   whole->cgroups[i].path;

		if (!add_subject(job, trace, open_trace(job, trace, name),
				 whole))
			return false;
	}
	return true;
}

static bool add_trace(struct job *job, u32 trace)
{
	const struct word_list *wanted = &job->request->cgroups;
	struct replay *whole =
		open_trace(job, trace,
			   wanted->count == 1 ? wanted->items[0] : NULL);
	bool ok;

	if (!whole)
		return false;
	if (whole->cgroup || (!wanted->count && whole->nr_cgroups < 2))
		return add_subject(job, trace, whole, whole);
	ok = add_cgroups(job, trace, whole);
	replay_close(whole);
	return ok;
}

static void subject_destroy(struct subject *subject)
{
	series_destroy(&subject->accesses);
	series_destroy(&subject->anon);
	series_destroy(&subject->file);
	series_destroy(&subject->disk);
	series_destroy(&subject->minor);
	series_destroy(&subject->first_touches);
	series_destroy(&subject->reuses);
	for (u32 i = 0; i < subject->nr_outcomes; i++) {
		series_destroy(&subject->outcomes[i].faults);
		series_destroy(&subject->outcomes[i].dead);
		series_destroy(&subject->outcomes[i].sweep);
		series_destroy(&subject->outcomes[i].trials);
	}
	for (u32 i = 0; i < subject->nr_phases; i++)
		free(subject->phases[i].name);
	functions_destroy(&subject->functions);
	atlas_destroy(&subject->atlas);
	images_destroy(&subject->images);
	replay_close(subject->replay);
	free(subject->curve.points);
	free(subject->anon_curve.points);
	free(subject->command);
	free(subject->kernel);
	free(subject->sizes);
	free(subject->usage);
}

static bool analyse(struct subject *subject, u32 nr_subjects)
{
	subject->max_cells = MAX_CELLS / nr_subjects;
	subject->max_slices =
		pmm_min(MAX_TOTAL_SLICES / nr_subjects, MAX_SLICES);
	if (!survey(subject))
		return false;
	advise(subject);
	return observe(subject) && simulate(subject) && sweep(subject);
}

static bool spares_traces(const struct job *job)
{
	const struct word_list *traces = &job->request->sim.traces;
	const char *output = job->request->output;
	struct stat page, trace;

	if (stat(output, &page) || !S_ISREG(page.st_mode))
		return true;
	for (size_t i = 0; i < traces->count; i++)
		if (!stat(traces->items[i], &trace) &&
		    trace.st_dev == page.st_dev && trace.st_ino == page.st_ino)
			return problem_set(
				job->problem,
				"%s is the trace; give the page another name",
				output);
	return true;
}

bool report_write(const struct report_request *request, struct problem *problem)
{
	struct job job = {
		.request = request,
		.problem = problem,
		.subjects = must_alloc(MAX_SUBJECTS, sizeof(*job.subjects)),
	};
	bool ok = page_can_write(request->output, problem) &&
		  spares_traces(&job) && choose_policies(&job);
	struct export export;

	export_init(&export, request->title);
	for (u32 i = 0; ok && i < request->sim.traces.count; i++)
		ok = add_trace(&job, i);
	for (u32 i = 0; i < job.nr_subjects; i++) {
		ok = ok && analyse(&job.subjects[i], job.nr_subjects);
		if (ok)
			export_subject(&export, &job.subjects[i]);
		subject_destroy(&job.subjects[i]);
	}
	ok = ok && page_write(request->output, &export, problem);
	export_destroy(&export);
	free(job.subjects);
	return ok;
}
