// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <limits.h>
#include <math.h>

#include "core/sample.h"
#include "samples.h"

/* What probes and files take in kmod/source, and the most that they may. */
#define PROBE_BYTES 8
#define FILE_BYTES 120
#define MAX_SIDE_BYTES (384 << 10)
#define SPARE_FRAGMENTS 4
/* Multiplying by a prime permutes the pages of any smaller mapping. */
#define SHUFFLING_PRIME 2654435761ULL

/* Files of the areas are numbered from FIRST_FILE on. */
enum {
	NO_FILE,
	FILE_OF_ITS_OWN,
	STREAM_FILE,
	FIRST_FILE
};

/* One mapping or file of an area. */
struct copy {
	int area;
	u32 number;
	u32 file;
	u64 salt;
	u64 pages;
};

static u32 sharers_of(const struct process *process, int group)
{
	return process->areas[process->groups[group].area].sharers ?: 1;
}

/* Adds @sample to the sums with a @sign of 1, and takes it out with -1. */
static void tally(struct samples *samples, const struct sample *sample,
		  int sign)
{
	u32 *in_file = &samples->known_in_file[sample->file];
	u32 *last = &samples->last_in_file[sample->file];

	samples->known += sign;
	if (sample->mapped)
		samples->probes +=
			sign * sharers_of(samples->process, sample->group);
	else
		samples->unmapped += sign;
	if (sample->file == FILE_OF_ITS_OWN)
		samples->files += sign;
	if (sample->file < STREAM_FILE)
		return;
	samples->files -= !!*in_file;
	*in_file += sign;
	samples->files += !!*in_file;
	*last = *in_file ? pmm_max(*last, sample->index) : 0;
}

static struct sample *append(struct samples *samples, struct sample sample)
{
	assert(samples->count < sizeof(samples->list) / sizeof(sample));
	if (sample.known)
		tally(samples, &sample, 1);
	samples->list[samples->count] = sample;
	return &samples->list[samples->count++];
}

/* Where @page of @copy comes among all the pages of its area. */
static double place_in_area(const struct samples *samples,
			    const struct copy *copy, u64 page)
{
	const struct area *area = &samples->process->areas[copy->area];
	u64 state = page ^ copy->salt << 40;

	if (area->backing == ANONYMOUS && area->copies > 1) {
		if (samples->scattered)
			page = page * SHUFFLING_PRIME % copy->pages;
		return (double)(page * area->copies + copy->number);
	}
	if (samples->scattered)
		return chance(&state) *
		       (double)(copy->pages * (area->copies ?: 1));
	return (double)(copy->number * copy->pages + page);
}

static void add_page(struct samples *samples, const struct copy *copy, u64 page,
		     u64 index, bool attaching)
{
	const struct process *process = samples->process;
	enum backing backing = process->areas[copy->area].backing;
	double place = place_in_area(samples, copy, page);
	struct sample sample = { .level = pmm_sample_level(copy->salt, index),
				 .index = index,
				 .file = copy->file,
				 .mapped = backing != READ_FILE,
				 .known = backing != READ_FILE };
	const struct group *group = process->groups;

	for (; group->area != copy->area || place >= group->pages; group++)
		if (group->area == copy->area)
			place -= group->pages;
	sample.group = group - process->groups;
	sample.place = (float)(place / group->pages);
	/* As in kmod/source/probe.c. */
	if (backing == MAPPED_FILE)
		sample.mark = (struct pmm_mark){ .class = PMM_CACHE_PAGE,
						 .origin = PMM_PERHAPS_OLD };
	if (attaching)
		sample.mark.origin = PMM_OLD;
	/* No call will ever name an idle page. */
	if (sample.mapped || group->rate)
		append(samples, sample);
}

static void add_copy(struct samples *samples, const struct copy *copy,
		     bool attaching)
{
	const struct area *area = &samples->process->areas[copy->area];
	u64 spread = area->spread ?: 1, run = 1ULL << samples->shift;
	u64 end = area->start + copy->pages * spread;

	for (u64 at = area->start & ~(run - 1); at < end; at += run) {
		u64 index = pmm_sample_pick(copy->salt, at, samples->shift);
		u64 offset = index - area->start, page = offset / spread;

		if (index < area->start || index >= end)
			continue;
		if (spread > 1 &&
		    offset % spread != pmm_mix(page + samples->seed) % spread)
			continue;
		if (attaching ||
		    pmm_sample_level(copy->salt, index) == samples->shift)
			add_page(samples, copy, page, index, attaching);
	}
}

/* Unless @attaching, the samples of the next greater shift are there already. */
static void add_areas(struct samples *samples, bool attaching)
{
	samples->file_numbers = FIRST_FILE;
	for (int i = 0; i < MAX_AREAS; i++) {
		const struct area *area = &samples->process->areas[i];
		u32 copies = area->copies ?: 1;
		u64 pages = (u64)process_pages_in(samples->process, i) / copies;

		for (u32 number = 0; pages && number < copies; number++) {
			struct copy copy = {
				.area = i,
				.number = number,
				.file = area->backing == ANONYMOUS ?
						NO_FILE :
						samples->file_numbers++,
				/* The first is salted with the seed itself. */
				.salt = samples->seed +
					pmm_mix((u64)i << 32 | number),
				.pages = pages,
			};

			assert(copy.file < MAX_FILES);
			add_copy(samples, &copy, attaching);
		}
	}
}

void samples_init(struct samples *samples, const struct process *process,
		  u64 seed, bool scattered, u32 shift)
{
	memset(samples, 0, offsetof(struct samples, list));
	samples->process = process;
	samples->seed = seed;
	samples->scattered = scattered;
	samples->shift = shift;
	add_areas(samples, true);
}

void samples_set_shift(struct samples *samples, u32 shift)
{
	bool finer = shift < samples->shift;
	u32 kept = 0;

	samples->shift = shift;
	if (finer) {
		add_areas(samples, false);
		return;
	}
	for (u32 i = 0; i < samples->count; i++)
		if (samples->list[i].level >= shift)
			samples->list[kept++] = samples->list[i];
		else if (samples->list[i].known)
			tally(samples, &samples->list[i], -1);
	samples->count = kept;
}

/* As classify() in kmod/source/file_calls.c. */
static struct pmm_mark mark_of_call(bool cached)
{
	return (struct pmm_mark){ .class = PMM_STREAM_PAGE,
				  .origin = cached ? PMM_PERHAPS_OLD :
						     PMM_NEW };
}

void samples_meet(struct samples *samples, struct sample *sample)
{
	sample->mark = mark_of_call(true);
	sample->known = true;
	tally(samples, sample, 1);
}

struct sample *samples_stream(struct samples *samples, u64 end)
{
	const struct stream *stream = &samples->process->stream;
	u64 salt = pmm_mix(~samples->seed);
	u64 index = pmm_sample_next(salt, samples->streamed, samples->shift);

	samples->streamed = pmm_min(index + 1, end);
	if (index >= end)
		return NULL;
	return append(samples,
		      (struct sample){
			      .mark = mark_of_call(false),
			      .level = pmm_sample_level(salt, index),
			      .group = STREAM_GROUP,
			      .index = pmm_min(index, UINT_MAX),
			      .file = stream->small_files ? FILE_OF_ITS_OWN :
							    STREAM_FILE,
			      .known = true,
		      });
}

void samples_renumber(struct samples *samples, const struct pmm_roll *roll)
{
	for (u32 i = samples->count; i--;) {
		struct sample *sample = &samples->list[i];

		if (!sample->known)
			continue;
		if (sample->mapped || !pmm_roll_forgets(roll, sample->mark)) {
			pmm_roll_renumber(roll, &sample->mark);
			continue;
		}
		tally(samples, sample, -1);
		sample->known = false;
		if (sample->group == STREAM_GROUP)
			*sample = samples->list[--samples->count];
	}
}

u64 samples_side_room(const struct samples *samples)
{
	return pmm_scale(samples->known + 1, MAX_SIDE_BYTES,
			 (u64)samples->probes * PROBE_BYTES +
				 (u64)samples->files * FILE_BYTES);
}

/*
 * A run of which the share c is in use has a sample by chance, with a variance of
 * c (1 - c). Over a mapping or a file, that adds up to no more than its pages, and
 * no more than its gaps and a quarter for each end, all counted in runs.
 */
static double mapping_fragments(const struct samples *samples, int number)
{
	const struct area *area = &samples->process->areas[number];
	double copies = area->copies ?: 1;
	double runs = ldexp(process_pages_in(samples->process, number) / copies,
			    -(int)samples->shift);
	double gaps = runs * ((area->spread ?: 1) - 1);

	return copies * (area->sharers ?: 1) * fmin(runs, gaps + 0.5);
}

/* The same of a file, by its samples, less the 1 that every file counts for. */
static u64 gaps_in_file(const struct samples *samples, u32 file)
{
	u64 known = samples->known_in_file[file];
	u64 runs = (samples->last_in_file[file] >> samples->shift) + 1;

	return pmm_min(known - !!known, pmm_excess(runs, known));
}

u64 samples_fragments(const struct samples *samples)
{
	u64 fragments = samples->files + SPARE_FRAGMENTS;
	double of_mappings = 0;

	for (u32 file = STREAM_FILE; file < samples->file_numbers; file++)
		fragments += gaps_in_file(samples, file);
	for (int i = 0; i < MAX_AREAS; i++)
		if (samples->process->areas[i].backing == ANONYMOUS)
			of_mappings += mapping_fragments(samples, i);
	return fragments + (u64)of_mappings;
}
