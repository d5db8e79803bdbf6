// SPDX-License-Identifier: GPL-2.0
/* Finds the subjects in the traces, and takes each through the stages. */
#include <strings.h>
#include <sys/stat.h>

#include "page.h"

struct job {
	const struct report_request *request;
	struct problem *problem;
	const char *policies[MAX_POLICIES];
	u32 nr_policies;
	struct subject *subjects;
	u32 nr_subjects;
	/* The one that is being opened. */
	u32 trace;
};

static bool add_policy(struct job *job, const char *name)
{
	bool clairvoyant;

	for (u32 i = 0; i < job->nr_policies; i++)
		if (!strcasecmp(job->policies[i], name))
			return true;
	if (job->nr_policies == MAX_POLICIES)
		return problem_set(
			job->problem,
			"a page has room for %d policies besides lru and opt",
			MAX_POLICIES - 2);
	job->policies[job->nr_policies++] = name;
	return policy_check(name, &clairvoyant, job->problem);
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

static bool add_subject(void *context, struct replay *replay,
			const struct replay *whole)
{
	struct job *job = context;
	struct subject *subject = &job->subjects[job->nr_subjects];

	if (job->nr_subjects == MAX_SUBJECTS) {
		replay_close(replay);
		return problem_set(
			job->problem,
			"a page has room for %d traces or cgroups; choose some with --cgroup",
			MAX_SUBJECTS);
	}
	job->nr_subjects++;
	subject->request = job->request;
	subject->problem = job->problem;
	subject->path = job->request->sim.traces.items[job->trace];
	subject->trace = job->trace;
	subject->replay = replay;
	subject->timeline.start = whole->start_ns;
	subject->timeline.length = whole->end_ns - whole->start_ns;
	for (u32 i = 0; i < job->nr_policies; i++)
		subject->outcomes[subject->nr_outcomes++].name =
			job->policies[i];
	return true;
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
	free(subject->locator.spots);
	future_destroy(&subject->future);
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
	for (; ok && job.trace < request->sim.traces.count; job.trace++)
		ok = replay_each_cgroup(request->sim.traces.items[job.trace],
					request->sim.replay,
					request->cgroups.items,
					request->cgroups.count, add_subject,
					&job, problem);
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
