/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The sampled pages of a process, with the marks that kmod/source would give
 * them after a late attach.
 */
#ifndef PATHMM_ESTIMATOR_SAMPLES_H
#define PATHMM_ESTIMATOR_SAMPLES_H

#include "core/cohort.h"
#include "process.h"

#define MAX_FILES (1 << 17)
#define STREAM_GROUP MAX_GROUPS

/**
 * struct sample - one sampled page
 * @mark: the slow tier's
 * @level: the greatest shift at which it is sampled
 * @group: its number, or STREAM_GROUP
 * @place: where it comes in its group's sweep, from 0 to 1
 * @index: its offset in its file
 * @file: the number of the file that it lies in, if any
 * @mapped: it has an accessed bit
 * @known: the module has a record of it; if not @mapped, only once it is used
 */
struct sample {
	struct pmm_mark mark;
	u8 level;
	u8 group;
	float place;
	u32 index;
	u32 file : 30;
	u32 mapped : 1;
	u32 known : 1;
};

/**
 * struct samples - all of them
 * @process: whose they are
 * @seed: of the salts
 * @scattered: the groups of an area are mixed; else each is contiguous
 * @shift: a sample stands for 2^@shift pages
 * @streamed: the pages that the stream has used since the attach
 * @count: in @list
 * @known: those of them that are &sample.known
 * @unmapped: the known ones that are not &sample.mapped
 * @probes: page table entries that map the others
 * @files: that have a known sample
 * @known_in_file: by &sample.file
 * @last_in_file: likewise, the greatest &sample.index that was known
 * @file_numbers: those in use
 * @list: in no order
 */
struct samples {
	const struct process *process;
	u64 seed;
	bool scattered;
	u32 shift;
	u64 streamed;
	u32 count;
	u32 known;
	u32 unmapped;
	u32 probes;
	u32 files;
	u32 known_in_file[MAX_FILES];
	u32 last_in_file[MAX_FILES];
	u32 file_numbers;
	struct sample list[1 << 20];
};

void samples_init(struct samples *samples, const struct process *process,
		  u64 seed, bool scattered, u32 shift);

/* @shift may fall only by one. */
void samples_set_shift(struct samples *samples, u32 shift);

/* A read() is about to use @sample, which is not known. */
void samples_meet(struct samples *samples, struct sample *sample);

/* Adds the stream's next sample among its first @end pages, or returns NULL. */
struct sample *samples_stream(struct samples *samples, u64 end);

/* After a round has closed. Forgets what kmod/track/round.c would. */
void samples_renumber(struct samples *samples, const struct pmm_roll *roll);

/* The samples at which probes and files would take all of their memory. */
u64 samples_side_room(const struct samples *samples);

/* For &pmm_round.fragments. */
u64 samples_fragments(const struct samples *samples);

/* From 0 to 1, which it never reaches. */
static inline double chance(u64 *state)
{
	return (double)(pmm_mix(*state += 0x632be59bd9b4e019) >> 11) * 0x1p-53;
}

#endif
