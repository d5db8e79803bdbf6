// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "process.h"

#define MOMENTS_PER_STRETCH 24
/* Of 100 Poisson pages, one has had fewer than two touches after so many means. */
#define MEANS_TO_COME_ROUND 6.64

double process_pages(const struct process *process)
{
	double pages = 0;

	for (int i = 0; i < process->count; i++)
		pages += process->groups[i].pages;
	return pages;
}

double process_pages_in(const struct process *process, int area)
{
	double pages = 0;

	for (int i = 0; i < process->count; i++)
		if (process->groups[i].area == area)
			pages += process->groups[i].pages;
	return pages;
}

struct process process_cache(const struct process *process)
{
	struct process cache = *process;

	cache.count = 0;
	for (int i = 0; i < process->count; i++)
		if (process->areas[process->groups[i].area].backing !=
		    ANONYMOUS)
			cache.groups[cache.count++] = process->groups[i];
	return cache;
}

double group_touches(const struct process *process, const struct group *group,
		     double time)
{
	double cycles;

	if (!group->length)
		return group->rate * time;
	cycles = floor((time - group->start) / process->period);
	return group->rate *
	       (cycles * group->length +
		fmin(time - group->start - cycles * process->period,
		     group->length));
}

/* The share of its pages that @group did not touch from @from to @to. */
static double untouched(const struct process *process,
			const struct group *group, double from, double to)
{
	double each = (group_touches(process, group, to) -
		       group_touches(process, group, from)) /
		      group->pages;

	return group->sweeps ? fmax(1 - each, 0) : exp(-each);
}

double process_touched(const struct process *process, double from, double to)
{
	double pages = 0;

	for (int i = 0; i < process->count; i++)
		pages +=
			process->groups[i].pages *
			(1 - untouched(process, &process->groups[i], from, to));
	return pages;
}

static double misses_at(const struct process *process, double pages,
			double time)
{
	double low = 1e-9, high = 1e9, misses = 0;

	for (int i = 0; i < 32; i++) {
		double age = sqrt(low * high);

		*(process_touched(process, time - age, time) > pages ?
			  &high :
			  &low) = age;
	}
	for (int i = 0; i < process->count; i++) {
		const struct group *group = &process->groups[i];
		double out = untouched(process, group, time - low, time);

		if (!group->length ||
		    fmod(time - group->start + process->period,
			 process->period) < group->length)
			misses += group->rate *
				  (group->sweeps ? out > 1e-6 : out);
	}
	return misses;
}

static int earlier(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

/* Misses are rare while a group is active, but for its first moments. */
static double misses_in(const struct process *process, double pages,
			double from, double length)
{
	double misses = 0, done = 0;

	for (int i = MOMENTS_PER_STRETCH - 1; i >= 0; i--) {
		double end = length * pow(0.7, i);

		misses += (end - done) *
			  misses_at(process, pages, from + (done + end) / 2);
		done = end;
	}
	return misses;
}

double process_misses(const struct process *process, double pages)
{
	double edges[2 * MAX_GROUPS + 1], misses = 0;
	int count = 0;

	if (!process->period)
		return misses_at(process, pages, 0);
	for (int i = 0; i < process->count; i++) {
		const struct group *group = &process->groups[i];

		if (!group->length)
			continue;
		edges[count++] = group->start;
		edges[count++] =
			fmod(group->start + group->length, process->period);
	}
	qsort(edges, count, sizeof(*edges), earlier);
	edges[count] = edges[0] + process->period;
	for (int i = 0; i < count; i++)
		if (edges[i + 1] > edges[i] + 1e-9)
			misses += misses_in(process, pages, edges[i],
					    edges[i + 1] - edges[i]);
	return misses / process->period;
}

double process_needs(const struct process *process, double misses)
{
	double low = 1, high = process_pages(process);

	while (high > low * 1.0005) {
		double pages = sqrt(low * high);

		*(process_misses(process, pages) > misses ? &low : &high) =
			pages;
	}
	return low;
}

double process_comes_round(const struct process *process)
{
	double longest = 2 * process->period;

	for (int i = 0; i < process->count; i++) {
		const struct group *group = &process->groups[i];
		double duty = group->length ? group->length / process->period :
					      1;

		if (group->rate)
			longest =
				fmax(longest,
				     (group->sweeps ? 2 : MEANS_TO_COME_ROUND) *
					     group->pages / group->rate / duty);
	}
	return longest;
}
